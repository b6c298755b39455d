// How far each tail is plotted, and where the table has its rows.

import { isRefusal, logGrid } from "../../../compute/curves.ts";
import type { Range } from "../../../compute/protocol.ts";
import type { LognormalSum } from "../../../lib/sum.ts";
import { hasNegativeWeight, type Model } from "../../../state/model.ts";
import { roundedWithin } from "../rounding.ts";
import type { Side } from "./estimators.ts";

/** A logarithmic axis, whose value t stands for the value origin + sign·t of the sum. */
export interface TailAxis {
  label: string;
  symbol: string;
  origin: number;
  sign: 1 | -1;
  range: Range;
}

/** The automatic rows, as shares of the depth. They crowd towards the body, where the tail bends. */
const ROW_DEPTHS = [0.95, 0.6, 0.35, 0.18, 0.08, 0.03];
/** Beside a mass at its start, a cdf is flat once the rest is below this share of the mass. */
const BESIDE_THE_MASS = 1e-3;
const FARTHEST = 1e300;

/** The mass that lies below all the rest of the sum. */
const massAtStart = (sum: LognormalSum) =>
  sum.atom && sum.atom.at === sum.quantile(0).value ? sum.atom.mass : 0;

/** The x below which this share of the rest lies. */
function above(sum: LognormalSum, shares: number[]): Float64Array {
  const mass = massAtStart(sum);
  const least = BESIDE_THE_MASS * mass;
  return sum.quantile(shares.map((share) => mass + (1 - mass) * Math.max(share, least))).value;
}

function checked(axes: Record<Side, TailAxis>): Record<Side, TailAxis> {
  if (Object.values(axes).every(({ range: [from, to] }) => from > 0 && from < to)) return axes;
  throw new Error("The sum varies too little beside its size for its tails to be drawn: raise σ");
}

function axesOf(sum: LognormalSum, model: Model, depth: number): Record<Side, TailAxis> {
  if (!(sum.variance > 0)) throw new Error("The sum is constant, so it has no tails: raise σ");
  const [low, median] = above(sum, [10 ** -depth, 0.5]);
  const high = sum.upperQuantile((1 - massAtStart(sum)) * 10 ** -depth).value;
  if (hasNegativeWeight(model)) {
    // On the whole line each tail is measured from the median, starting well inside the body.
    const side = (word: string, sign: 1 | -1, end: number): TailAxis => {
      const reach = Math.min(Math.abs(end - median), FARTHEST);
      return {
        label: `Distance ${word} the median`,
        symbol: sign > 0 ? "x − median" : "median − x",
        origin: median,
        sign,
        range: [Math.min(Math.sqrt(sum.variance), reach) / 30, reach],
      };
    };
    return checked({ left: side("below", -1, low), right: side("above", 1, high) });
  }
  const shift = model.shift ?? 0;
  const names =
    shift === 0
      ? { label: "Value of the sum, x", symbol: "x" }
      : { label: "Value of the sum, less its shift", symbol: "x − shift" };
  const right: Range = [median - shift, Math.min(high - shift, FARTHEST)];
  // At the lowest ρ the sum cannot come near its shift, and its left tail ends at a value above it.
  const start = sum.quantile(0).value;
  const isRaised = start > shift;
  const origin = isRaised ? start : shift;
  // The origin hides whatever lies below its own rounding.
  const least = Math.max(low - origin, 1e-13 * Math.abs(origin), 1 / FARTHEST);
  return checked({
    left: {
      ...(isRaised
        ? { label: "Distance above the sum’s least value", symbol: "x − least" }
        : names),
      origin,
      sign: 1,
      range: [least, median - origin],
    },
    right: { ...names, origin: shift, sign: 1, range: right },
  });
}

/** Points on which to look for the far end of a tail that the engine cannot follow all the way. */
const SEARCHED_POINTS = 41;

/** The tail probability at the far end of a plot, in powers of ten below 1. */
export function depthReached(
  sum: LognormalSum,
  side: Side,
  { origin, sign, range }: TailAxis,
): number {
  const ascending = logGrid(range, SEARCHED_POINTS)
    .map((distance) => origin + sign * distance)
    .sort();
  for (const x of side === "left" ? ascending : ascending.toReversed()) {
    try {
      const { value } = side === "left" ? sum.logCdf(x) : sum.logSf(x);
      if (Number.isFinite(value)) return -value / Math.LN10;
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }
  return 0;
}

/** The depths to fall back on, for a model whose tails cannot be computed as far as was asked. */
const LESSER_DEPTHS = [100, 30, 20, 12, 9, 6, 3];

export function deepestAxes(
  sum: LognormalSum,
  model: Model,
  asked: number,
): { axes: Record<Side, TailAxis>; depth: number } {
  try {
    return { axes: axesOf(sum, model, asked), depth: asked };
  } catch (error) {
    const lesser = LESSER_DEPTHS.find((depth) => depth < asked);
    if (!lesser || !isRefusal(error)) throw error;
    return deepestAxes(sum, model, lesser);
  }
}

/** Round numbers, spread down the left tail as far as it is plotted. */
export function automaticRows(sum: LognormalSum, axis: TailAxis, depth: number): number[] {
  const { origin, sign, range } = axis;
  const farthest = sign > 0 ? origin + range[0] : origin - range[1];
  const values = [
    ...new Set(
      above(
        sum,
        ROW_DEPTHS.map((share) => 0.4 * 10 ** (-share * depth)),
      ),
    ),
  ].filter((x) => x >= farthest);
  const rounded = values.map((x, index) => {
    const neighbour = values[index + 1] ?? values[index - 1] ?? origin;
    return roundedWithin(x, Math.min(Math.abs(x - origin), Math.abs(x - neighbour)));
  });
  return [...new Set(rounded)];
}
