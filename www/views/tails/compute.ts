import type { Context, Steps } from "../../compute/context.ts";
import type { State } from "../../state/state.ts";
import { type Tails, tailCurves } from "./curves/compute.ts";
import { type Draws, simulateDraws } from "./draws/compute.ts";
import { pictureOf } from "./picture.ts";

export type TailPicture = { draws: Draws } | { curves: Tails };

export default function* compute(state: State, context: Context): Steps<TailPicture> {
  return pictureOf(state) === "draws"
    ? { draws: simulateDraws(state, context) }
    : { curves: yield* tailCurves(state, context) };
}
