// Every height here is a natural logarithm, so that tails work below 1e-308.

import type { Context, Steps } from "../../compute/context.ts";
import { type Fitted, fitted, logGrid, spreadOf } from "../../compute/curves.ts";
import { plottingSum } from "../../compute/plotting-sum.ts";
import type { Range } from "../../compute/protocol.ts";
import type { Estimate } from "../../lib/estimate.ts";
import type { Method } from "../../lib/method.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { settings } from "../../state/settings.ts";
import { tails } from "../../state/slices/tails.ts";
import type { State } from "../../state/state.ts";
import { ESTIMATOR_NAMES, ESTIMATORS, type EstimatorName, type Side } from "./estimators.ts";
import { type Sampled, sampleRows, type Tilt, tiltsAt } from "./rows.ts";

/** The two plotted tails, and the rows of the table. */
export type Place = Side | "rows";

type Logarithm = "logPdf" | "logCdf" | "logSf";

export interface Points {
  x: Float64Array;
  quantity: Logarithm;
  exact: Estimate<Float64Array>;
}

type Curves = Record<Place, Float64Array>;

export interface Tails {
  /** The plots' logarithmic axes measure the sum from here. */
  shift: number;
  ranges: Record<Side, Range>;
  points: Record<Place, Points>;
  estimates: Record<EstimatorName, Fitted<Curves>>;
  sampled: Sampled;
  tilts?: Tilt[];
  spread: number;
}

const POINTS = { quick: 41, fine: 121 };
/** The automatic rows, as shares of the depth. They crowd towards the body, where the tail bends. */
const ROW_DEPTHS = [0.95, 0.6, 0.35, 0.18, 0.08, 0.03];
/** The share of a range that a rounded row may move by. */
const ROW_ROUNDING = 0.01;

function naturalRanges(sum: LognormalSum, shift: number, depth: number): Record<Side, Range> {
  if (!(sum.variance > 0)) throw new Error("The sum is constant, so it has no tails: raise σ");
  const [low, median] = sum.quantile([10 ** -depth, 0.5]).value;
  const high = sum.upperQuantile(10 ** -depth).value;
  // A shift hides whatever lies below its own rounding.
  const least = Math.max(low - shift, 1e-13 * Math.abs(shift), 1e-300);
  if (!(least < median - shift && median < high)) {
    throw new Error("The sum varies too little beside its size for its tails to be drawn: raise σ");
  }
  return { left: [least, median - shift], right: [median - shift, Math.min(high - shift, 1e300)] };
}

/** Round numbers, spread down the left tail. */
function automaticRows(sum: LognormalSum, shift: number, depth: number): number[] {
  const { value } = sum.quantile(ROW_DEPTHS.map((share) => 0.4 * 10 ** (-share * depth)));
  const rounded = Array.from(value, (x, index) => {
    const room = Math.min(x - shift, Math.abs(x - (value[index + 1] ?? value[index - 1])));
    const digits = Math.ceil(Math.log10(Math.abs(x) / (ROW_ROUNDING * room)));
    return Number(x.toPrecision(Math.min(Math.max(digits || 1, 2), 17)));
  });
  return [...new Set(rounded)];
}

function estimate(
  sum: LognormalSum,
  state: State,
  method: Method,
  places: [Place, Points][],
): Fitted<Curves> {
  return fitted<Curves>(sum, state, method, (fit, result) => {
    const gaps = places.flatMap(([place, { x, quantity }]) => {
      const { values, reason } = curve(fit, quantity, x);
      result[place] = values;
      // A curve that ends explains itself; one that is missing does not.
      return reason && place !== "rows" && !values.some(Number.isFinite) ? [reason] : [];
    });
    result.notes.push(...gaps.slice(0, 1));
  });
}

export default function* compute(state: State, context: Context): Steps<Tails> {
  const sum = plottingSum(context);
  const { depth, quantity, rows } = tails.get(state);
  const shift = state.model.shift ?? 0;
  const ranges = context.memo("tails.ranges", depth, () => naturalRanges(sum, shift, depth));

  const pointsAt = (place: Place, inputs: unknown, values: () => ArrayLike<number>): Points =>
    context.memo(`tails.${place}`, [inputs, quantity], () => {
      const x = Float64Array.from(values());
      const name = quantity === "density" ? "logPdf" : place === "right" ? "logSf" : "logCdf";
      return { x, quantity: name, exact: sum[name](x) };
    });
  const tail = (side: Side): Points => {
    const [from, to] = context.window(`${side}-tail`) ?? ranges[side];
    const count = context.quick ? POINTS.quick : POINTS.fine;
    return pointsAt(side, [from, to], () => logGrid([from, to], count).map((x) => shift + x));
  };
  const left = tail("left");
  yield 0.1;
  const right = tail("right");
  const table = pointsAt("rows", [rows, depth], () =>
    rows.length > 0 ? rows.toSorted((a, b) => a - b) : automaticRows(sum, shift, depth),
  );
  const points = { left, right, rows: table };

  const estimates = {} as Tails["estimates"];
  for (const [index, name] of ESTIMATOR_NAMES.entries()) {
    yield 0.2 + (0.3 * index) / ESTIMATOR_NAMES.length;
    const { side } = ESTIMATORS[name];
    const method = ESTIMATORS[name].method(settings.get(state), context.samples);
    const places: Place[] = side === "left" ? ["left", "rows"] : side ? [side] : ["left", "right"];
    const inputs = [method, quantity, places.map((place) => [...points[place].x])];
    estimates[name] = context.memo(`tails.${name}`, inputs, () =>
      estimate(
        sum,
        state,
        method,
        places.map((place) => [place, points[place]]),
      ),
    );
  }
  const sampled = yield* sampleRows(state, context, table.x);
  const tilts = tiltsAt(state.model, table.x);
  return {
    shift,
    ranges,
    points,
    estimates,
    sampled,
    tilts,
    spread: spreadOf(sum, state),
  };
}
