import { LognormalSum } from "../lib/sum.ts";
import { termCount } from "../state/model.ts";
import type { State } from "../state/state.ts";
import type { Context } from "./context.ts";

const TOLERANCE = 1e-2;
const SLOW_ROUTES = ["one-factor", "quasi-monte-carlo", "copula"];
/** Up to this many terms, every route is quick at its full accuracy. */
const FEW_TERMS = 3;

/**
 * The page's model, for a view that works in powers of ten. Where full accuracy would take many
 * seconds, it aims at 1%; each value still comes with its own error.
 */
export function plottingSum({ model }: State, context: Context): LognormalSum {
  const { sum } = context;
  if (context.quick || termCount(model) <= FEW_TERMS || !SLOW_ROUTES.includes(sum.route))
    return sum;
  return context.memo(
    "plotting-sum",
    null,
    () => new LognormalSum(model, { tolerance: TOLERANCE }),
  );
}
