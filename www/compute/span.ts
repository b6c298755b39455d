// Where a plot of the sum’s density evaluates its curves.

import type { Estimate } from "../lib/estimate.ts";
import type { LognormalSum } from "../lib/sum.ts";
import { plottedDensity } from "../lib/unstable/sum.ts";
import { isPlainSum } from "../state/model.ts";
import type { State } from "../state/state.ts";
import { isInDecibels } from "../state/units.ts";
import { type Context, grid } from "./context.ts";
import { crowdedGrid, logGrid, stretchOf } from "./curves.ts";
import type { Range } from "./protocol.ts";

export interface Span {
  /** The range that suits the sum. */
  range: Range;
  isLogarithmic: boolean;
}

export interface Density extends Span {
  /** The range on show, which a zoom or a drag may set apart from `range`. */
  window: Range;
  x: Float64Array;
  stretch?: Float64Array;
  exact: Estimate<Float64Array>;
  atom: LognormalSum["atom"];
}

const POINTS = { quick: 201, fine: 401 };
/** A plot in decibels leaves out this much of the mass at either end. */
const LEFT_OUT = 2e-4;

/** A density narrower than this share of its mean would be a needle on (0, 2E[S]). */
const NARROW = 0.1;
/** So would one with a tenth of its mass below this share of its mean. */
const LOPSIDED = 1 / 30;

/** A sum whose spread dwarfs its mean has its peak close to 0. */
const isWide = ({ mean, variance }: LognormalSum) => variance > (2 * mean) ** 2;

/** The values that cut off this share of the continuous part at either end. */
function middleOf(sum: LognormalSum, share: number): Range {
  const mass = sum.atom?.mass ?? 0;
  const tail = share * (1 - mass);
  const [least, low] = sum.quantile([0, tail]).value;
  // A mass at the start of the support lies below the whole of the continuous part.
  const from = least === sum.atom?.at ? sum.quantile(mass + tail).value : low;
  return [from, sum.upperQuantile(tail).value];
}

/** The range of a plot in decibels, if that is the unit and the sum is positive. */
export function levelsOf(sum: LognormalSum, state: State): Range | undefined {
  const range = isInDecibels(state) ? middleOf(sum, LEFT_OUT) : undefined;
  return range && range[0] > 0 ? range : undefined;
}

/** The mean says little of where a signed or counted sum lies, so its range comes from quantiles. */
export function bulkOf(sum: LognormalSum, start: number): Range {
  const [[lowest, highest], [low, high]] = [middleOf(sum, 1e-3), middleOf(sum, 0.25)];
  const reach = 3 * (high - low);
  const [from, to] = [Math.max(lowest, low - reach), Math.min(highest, high + reach)];
  // The start is taken in if it is near, or carries a mass worth seeing.
  const margin = (sum.atom?.mass ?? 0) > 1e-3 ? Infinity : 0.3 * (to - from);
  const isNear = start > from - margin && start < to + margin;
  return isNear ? [Math.min(from, start), Math.max(to, start)] : [from, to];
}

/** The papers' range, from the start of the support to as far beyond the mean, where it suits. */
function spanOf(sum: LognormalSum, state: State): Span {
  const start = state.model.shift ?? 0;
  const { mean, variance } = sum;
  const sd = Math.sqrt(variance);
  if (!Number.isFinite(2 * mean))
    throw new Error("The sum’s mean is too large to plot: lower μ or σ");
  const levels = levelsOf(sum, state);
  if (levels) return { range: levels, isLogarithmic: true };
  if (!isPlainSum(state.model)) return { range: bulkOf(sum, start), isLogarithmic: false };
  if (sd < NARROW * (mean - start))
    return { range: [mean - 6 * sd, mean + 6 * sd], isLogarithmic: false };
  if (start === 0 && isWide(sum) && sum.quantile(0.1).value < LOPSIDED * mean) {
    const least = sum.quantile(1e-7).value;
    if (least > 1e-300) return { range: [least, 2 * mean], isLogarithmic: true };
  }
  return { range: [start, 2 * mean - start], isLogarithmic: false };
}

function pointsOn([from, to]: Range, count: number, sum: LognormalSum, span: Span): Float64Array {
  if (from > 0 && (span.isLogarithmic || to > 1e3 * from)) return logGrid([from, to], count);
  return (isWide(sum) && from >= 0 && from < sum.mean ? crowdedGrid : grid)([from, to], count);
}

/** The exact density across the figures of `group`. */
export function densityAcross(
  sum: LognormalSum,
  state: State,
  context: Context,
  group: string,
): Density {
  const span = context.memo("span", isInDecibels(state), () => spanOf(sum, state));
  const window = context.window(group) ?? span.range;
  return context.memo("plotted density", [span, window, isInDecibels(state)], () => {
    const x = pointsOn(window, context.quick ? POINTS.quick : POINTS.fine, sum, span);
    return {
      ...span,
      window,
      x,
      stretch: stretchOf(x, state),
      exact: plottedDensity(sum, x),
      atom: sum.atom,
    };
  });
}
