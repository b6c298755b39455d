// Which of the view's two pictures is on show.

import { isPlainSum, lowestRho, type Model, termCount } from "../../state/model.ts";
import { type TailSettings, tails } from "../../state/slices/tails.ts";
import type { State } from "../../state/state.ts";

/** There the sum has a least value, and its whole left tail lies too close to that to be seen. */
function isAtLowestRho(model: Model): boolean {
  const { rho = 0 } = model;
  return termCount(model) > 1 && rho < 0 && rho <= (1 - 1e-9) * lowestRho(model);
}

/** Tilted draws need positive terms that occur once each, with normal logarithms. */
export const canDraw = ({ model }: State) =>
  isPlainSum(model) && !model.copula && !isAtLowestRho(model);

export const pictureOf = (state: State): TailSettings["picture"] =>
  canDraw(state) ? tails.get(state).picture : "curves";
