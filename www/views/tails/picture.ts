// Which of the view's two pictures is on show.

import { isPlainSum } from "../../state/model.ts";
import { type TailSettings, tails } from "../../state/slices/tails.ts";
import type { State } from "../../state/state.ts";

/** Tilted draws need positive terms that occur once each, with normal logarithms. */
export const canDraw = ({ model }: State) => isPlainSum(model) && !model.copula;

export const pictureOf = (state: State): TailSettings["picture"] =>
  canDraw(state) ? tails.get(state).picture : "curves";
