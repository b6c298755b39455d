// The page's model at the accuracy that a plot needs, where full accuracy would take too long.
// Each value still comes with its own error.

import type { LognormalSum } from "../lib/sum.ts";
import { plannedCosts } from "../lib/unstable/sum.ts";
import { termCount } from "../state/model.ts";
import { type Context, watchedSum } from "./context.ts";

/** Up to this many terms, every route is quick at its full accuracy. */
const FEW_TERMS = 3;
/** Work that the planner expects to take more milliseconds than this is slow. */
const SLOW = 100;
/** The tolerances that put a curve right to about a pixel: on a logarithmic axis, and on a plain one. */
const FOR_POWERS_OF_TEN = 1e-2;
const FOR_DENSITY = 3e-3;

function loosened(context: Context, isSlow: boolean, tolerance: number): LognormalSum {
  const { sum, model } = context;
  if (context.quick || termCount(model) <= FEW_TERMS || !isSlow) return sum;
  return context.memo(`sum at ${tolerance}`, null, () => watchedSum(model, { tolerance }));
}

/** Whether the body is slow for the sake of its digits. A route that gives nine of them is worth a longer wait. */
const hasSlowBody = (sum: LognormalSum) =>
  plannedCosts(sum).body > (sum.tolerance >= 1e-6 ? SLOW : 3 * SLOW);

/** Whether the far tails take a second route, and a slow one. */
function hasSlowTails(sum: LognormalSum): boolean {
  const { body, withTails } = plannedCosts(sum);
  return withTails - body > SLOW;
}

/** For a view that works in powers of ten. */
export const plottingSum = (context: Context) =>
  loosened(context, hasSlowBody(context.sum) || hasSlowTails(context.sum), FOR_POWERS_OF_TEN);

/** For a view of the density. A sum that has only three digits to begin with gives up one of them. */
export const densitySum = (context: Context) =>
  loosened(
    context,
    hasSlowBody(context.sum),
    context.sum.tolerance >= 1e-3 ? FOR_POWERS_OF_TEN : FOR_DENSITY,
  );
