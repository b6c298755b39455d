import type { Context, Steps } from "../../compute/context.ts";
import { tilting } from "../../state/slices/tilting.ts";
import type { State } from "../../state/state.ts";
import { type TiltedSum, tiltSum } from "./sum/compute.ts";
import { type TiltedTerm, tiltTerm } from "./term/compute.ts";

export type Tilting = { sum: TiltedSum } | { term: TiltedTerm };

export default function* compute(state: State, context: Context): Steps<Tilting> {
  return tilting.get(state).picture === "sum"
    ? { sum: yield* tiltSum(state, context) }
    : { term: yield* tiltTerm(state, context) };
}
