import type { Context, Steps } from "../../compute/context.ts";
import { convergence } from "../../state/slices/convergence.ts";
import type { State } from "../../state/state.ts";
import { type Study, studyErrors } from "./errors/compute.ts";
import { type Terms, takeApart } from "./terms/compute.ts";

export type Convergence = { terms: Terms } | { errors: Study };

export default function* compute(state: State, context: Context): Steps<Convergence> {
  return convergence.get(state).picture === "terms"
    ? { terms: takeApart(state, context) }
    : { errors: yield* studyErrors(state, context) };
}
