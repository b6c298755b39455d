// Guesses which inputs matter most, so that the tornado solves for those first.

import { watchedSum } from "../../../compute/context.ts";
import type { Model } from "../../../state/model.ts";
import { shownProblem } from "../../../state/problem/current.ts";
import { deriveModel } from "../../../state/problem/derive.ts";
import { type Input, inputsOf, withInput } from "../../../state/problem/inputs.ts";
import type { State } from "../../../state/state.ts";
import { orNothing } from "../quantities.ts";

/** Most questions are about values some two standard deviations from the mean. */
const SPREAD_WEIGHT = 2;

/** They are known in closed form, so no distribution is computed. */
function momentsOf(model: Model): { mean: number; sd: number } {
  const sum = watchedSum(model);
  sum.free();
  return { mean: sum.mean, sd: Math.sqrt(sum.variance) };
}

/** The inputs' ids, by how far their steps move the sum's mean and standard deviation. */
export default function tornadoOrder(state: State): string[] {
  const problem = shownProblem(state);
  const effectOf = ({ id, moved }: Input) => {
    const [down, up] = moved.map((value) => momentsOf(deriveModel(withInput(problem, id, value))));
    return Math.abs(up.mean - down.mean) + SPREAD_WEIGHT * Math.abs(up.sd - down.sd);
  };
  return inputsOf(problem)
    .filter(({ isAssumed }) => !isAssumed)
    .map((input) => ({ id: input.id, effect: orNothing(() => effectOf(input)) || 0 }))
    .sort((first, second) => second.effect - first.effect)
    .map(({ id }) => id);
}
