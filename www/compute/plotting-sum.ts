// The page's model at the accuracy that a plot needs, where full accuracy would take many seconds.
// Each value still comes with its own error.

import type { LognormalSum } from "../lib/sum.ts";
import { termCount } from "../state/model.ts";
import { type Context, watchedSum } from "./context.ts";

/** Up to this many terms, every route is quick at its full accuracy. */
const FEW_TERMS = 3;

function loosened(context: Context, routes: string[], tolerance: number): LognormalSum {
  const { sum, model } = context;
  if (context.quick || termCount(model) <= FEW_TERMS || !routes.includes(sum.route)) return sum;
  return context.memo(`sum at ${tolerance}`, null, () => watchedSum(model, { tolerance }));
}

/** For a view that works in powers of ten. */
export const plottingSum = (context: Context) =>
  loosened(context, ["one-factor", "quasi-monte-carlo", "copula"], 1e-2);

/** For a view of the density, which is then right to about a pixel. A portfolio is quick as it is. */
export const densitySum = (context: Context) =>
  context.sum.route === "quasi-monte-carlo" && context.sum.tolerance >= 1e-3
    ? plottingSum(context)
    : loosened(context, ["copula"], 3e-3);
