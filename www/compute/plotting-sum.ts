// The page's model at the accuracy that a plot needs, where full accuracy would take many seconds.
// Each value still comes with its own error.

import type { LognormalSum } from "../lib/sum.ts";
import { lowestRho, termCount } from "../state/model.ts";
import { type Context, watchedSum } from "./context.ts";

/** Up to this many terms, every route is quick at its full accuracy. */
const FEW_TERMS = 3;

function loosened(context: Context, isSlow: boolean, tolerance: number): LognormalSum {
  const { sum, model } = context;
  if (context.quick || termCount(model) <= FEW_TERMS || !isSlow) return sum;
  return context.memo(`sum at ${tolerance}`, null, () => watchedSum(model, { tolerance }));
}

/** Whether the sum is simulated with no control variates to help, or ρ is at the left end of its slider. */
const isHard = ({ sum, model }: Context) =>
  (sum.route === "quasi-monte-carlo" && sum.tolerance >= 1e-3) || model.rho === lowestRho(model);

/** For a view that works in powers of ten. */
export const plottingSum = (context: Context) =>
  loosened(
    context,
    isHard(context) || ["one-factor", "quasi-monte-carlo", "copula"].includes(context.sum.route),
    1e-2,
  );

/** For a view of the density, which is then right to about a pixel. */
export const densitySum = (context: Context) =>
  isHard(context) ? plottingSum(context) : loosened(context, context.sum.route === "copula", 3e-3);
