// Where a plot of the sum’s density evaluates its curves.

import type { Estimate } from "../lib/estimate.ts";
import type { LognormalSum } from "../lib/sum.ts";
import { plottedDensity } from "../lib/unstable/sum.ts";
import { isPlainSum } from "../state/model.ts";
import type { State } from "../state/state.ts";
import { isInDecibels } from "../state/units.ts";
import { type Context, grid } from "./context.ts";
import { crowdedGrid, largest, logGrid, widestMiss } from "./curves.ts";
import type { Range } from "./protocol.ts";

export interface Span {
  /** The range that suits the sum. */
  range: Range;
  isLogarithmic: boolean;
}

/** The exact density at some points. */
export interface Sampled {
  x: Float64Array;
  /** On a logarithmic axis, what the figure multiplies each density by, up to a constant. */
  stretch?: Float64Array;
  exact: Estimate<Float64Array>;
}

/** The density across the `window` on show. That is `range`, unless it is zoomed or held by a drag. */
export interface Density extends Span, Sampled {
  window: Range;
  /** The density across `range`, whatever is on show. What the page says of a curve comes from this. */
  whole: Sampled;
  /** Where the drawn density is near its peak. */
  core: Range;
  atom: LognormalSum["atom"];
}

const POINTS = { quick: 201, fine: 401 };
/** A logarithmic axis leaves out this much of the mass at either end. */
const LEFT_OUT = 2e-4;

/** The core of a density is above this share of its peak: for a bell, one standard deviation either way. */
const CORE_HEIGHT = Math.exp(-0.5);

/** In a drag, the points of the whole range are dense enough for a window of at least this share of it. */
const LEAST_WINDOW = 0.4;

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
  const fence = 3 * (high - low);
  const [from, to] = [Math.max(lowest, low - fence), Math.min(highest, high + fence)];
  // The start is taken in if it is near, or carries a mass worth seeing.
  const margin = (sum.atom?.mass ?? 0) > 1e-3 ? Infinity : 0.3 * (to - from);
  const isNear = start > from - margin && start < to + margin;
  return isNear ? [Math.min(from, start), Math.max(to, start)] : [from, to];
}

/** The papers plot from the start of the support to as far beyond the mean. Some sums need another range. */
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
    const range = middleOf(sum, LEFT_OUT);
    if (range[0] > 1e-300 && range[1] < 1e300) return { range, isLogarithmic: true };
  }
  return { range: [start, 2 * mean - start], isLogarithmic: false };
}

function pointsOn([from, to]: Range, count: number, sum: LognormalSum, span: Span): Float64Array {
  if (from > 0 && (span.isLogarithmic || to > 1e3 * from)) return logGrid([from, to], count);
  return (isWide(sum) && from >= 0 && from < sum.mean ? crowdedGrid : grid)([from, to], count);
}

function sampled(sum: LognormalSum, x: Float64Array, { isLogarithmic }: Span): Sampled {
  return { x, stretch: isLogarithmic ? x : undefined, exact: plottedDensity(sum, x) };
}

/** Values at the points of a density, in proportion to how they are drawn. */
export const asDrawn = (values: Float64Array, { stretch }: Sampled) =>
  stretch ? values.map((value, index) => value * stretch[index]) : values;

function coreOf(whole: Sampled): Range {
  const heights = asDrawn(whole.exact.value, whole);
  const least = CORE_HEIGHT * largest(heights);
  const high = whole.x.filter((_, index) => heights[index] >= least);
  return [high[0], high[high.length - 1]];
}

/**
 * The points for a window during a drag. The axis may move on before the result arrives, so they
 * cover the whole range too. `own` are the points of the window alone.
 */
function pointsInADrag(own: Float64Array, whole: Float64Array): Float64Array {
  const covered = whole.filter((x) => x >= own[0] && x <= own[own.length - 1]).length;
  const [kept, other] = covered < LEAST_WINDOW * whole.length ? [own, whole] : [whole, own];
  const [from, to] = [kept[0], kept[kept.length - 1]];
  const rounding = 1e-9 * (to - from);
  const left = other.filter((x) => x < from - rounding);
  const right = other.filter((x) => x > to + rounding);
  return left.length + right.length === 0 ? kept : Float64Array.of(...left, ...kept, ...right);
}

/** The exact density across the figures of `group`. */
export function densityAcross(
  sum: LognormalSum,
  state: State,
  context: Context,
  group: string,
): Density {
  const inputs = [isInDecibels(state), sum.tolerance];
  const { span, whole } = context.memo("whole density", inputs, () => {
    const span = spanOf(sum, state);
    const x = pointsOn(span.range, context.quick ? POINTS.quick : POINTS.fine, sum, span);
    return { span, whole: sampled(sum, x, span) };
  });
  const asked = context.window(group);
  // A window that was held on a linear axis may have no place on a logarithmic one.
  const isApart = asked && (asked[0] > 0 || !span.isLogarithmic);
  const window = isApart ? asked : span.range;
  return context.memo("plotted density", [inputs, window, context.isHeld], () => {
    const own = isApart ? pointsOn(window, whole.x.length, sum, span) : whole.x;
    const x = context.isHeld ? pointsInADrag(own, whole.x) : own;
    const shown = x === whole.x ? whole : sampled(sum, x, span);
    return { ...span, ...shown, window, whole, core: coreOf(whole), atom: sum.atom };
  });
}

/** How far an estimate of the density is from the exact one, over the whole range and as it is drawn. */
export function largestMiss(estimateAt: (x: Float64Array) => Float64Array, { whole }: Density) {
  const values = estimateAt(whole.x);
  return values.some(Number.isFinite)
    ? widestMiss(values, whole.exact.value, whole.stretch)
    : undefined;
}
