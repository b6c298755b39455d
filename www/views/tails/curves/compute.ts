// Every height here is a natural logarithm, so that tails work below 1e-308.

import type { Context, Steps } from "../../../compute/context.ts";
import { type Fitted, fitted, isRefusal, logGrid, spreadOf } from "../../../compute/curves.ts";
import { plottingSum } from "../../../compute/plotting-sum.ts";
import type { Approximation } from "../../../lib/approximation.ts";
import type { Estimate } from "../../../lib/estimate.ts";
import type { Method } from "../../../lib/method.ts";
import type { LognormalSum } from "../../../lib/sum.ts";
import { curve } from "../../../lib/unstable/approximation.ts";
import { figures, settings } from "../../../state/settings.ts";
import { tails } from "../../../state/slices/tails.ts";
import type { State } from "../../../state/state.ts";
import { automaticRows, deepestAxes, depthReached, type TailAxis } from "./axes.ts";
import { ESTIMATOR_NAMES, ESTIMATORS, type EstimatorName, type Side } from "./estimators.ts";
import { type Sampled, sampleRows, type Tilt, tiltsAt } from "./rows.ts";

/** The two plotted tails, and the rows of the table. */
export type Place = Side | "rows";

type Logarithm = "logPdf" | "logCdf" | "logSf";

export interface Points {
  x: Float64Array;
  quantity: Logarithm;
  exact: Pick<Estimate<Float64Array>, "value" | "error">;
}

type Curves = Record<Place, Float64Array>;

export interface Tails {
  axes: Record<Side, TailAxis>;
  /** The depth that was asked for, and the one that each exact tail gets to. */
  depth: Record<Side | "asked", number>;
  atom: LognormalSum["atom"];
  points: Record<Place, Points>;
  estimates: Record<EstimatorName, Fitted<Curves>>;
  areRowsAsked: boolean;
  sampled: Sampled;
  tilts?: Tilt[];
  spread: number;
}

const POINTS = { quick: 41, fine: 121 };

/** NaN where the engine knows no digit, so that one such point does not take the others with it. */
function exactAt(sum: LognormalSum, quantity: Logarithm, x: Float64Array): Points["exact"] {
  const [value, error] = [x.map(() => Number.NaN), x.map(() => Number.NaN)];
  for (const [index, point] of x.entries()) {
    try {
      ({ value: value[index], error: error[index] } = sum[quantity](point));
    } catch (refusal) {
      if (!isRefusal(refusal)) throw refusal;
    }
  }
  return { value, error };
}

function estimate(
  sum: LognormalSum,
  state: State,
  method: Method,
  places: [Place, Points][],
): Fitted<Curves> {
  const read = (fit: Approximation, result: Fitted<Curves>) => {
    const gaps = places.flatMap(([place, { x, quantity }]) => {
      const { values, reason } = curve(fit, quantity, x);
      result[place] = values;
      // A curve that ends explains itself; one that is missing does not.
      return reason && place !== "rows" && !values.some(Number.isFinite) ? [reason] : [];
    });
    result.notes.push(...gaps.slice(0, 1));
  };
  // That a density strays in the body says nothing of these plots, which show their own errors.
  return fitted(sum, state, method, read, ["explodes"]);
}

export function* tailCurves(state: State, context: Context): Steps<Tails> {
  const sum = plottingSum(context);
  const { depth: asked, quantity, rows } = tails.get(state);
  const { axes, depth } = context.memo("tails.axes", asked, () =>
    deepestAxes(sum, state.model, asked),
  );

  const reached = context.memo("tails.reached", asked, () => ({
    left: depthReached(sum, "left", axes.left),
    right: depthReached(sum, "right", axes.right),
  }));

  const pointsAt = (place: Place, inputs: unknown, values: () => ArrayLike<number>): Points =>
    context.memo(`tails.${place}`, [inputs, quantity], () => {
      const x = Float64Array.from(values());
      const name = quantity === "density" ? "logPdf" : place === "right" ? "logSf" : "logCdf";
      return { x, quantity: name, exact: exactAt(sum, name, x) };
    });
  const tail = (side: Side): Points => {
    const { range, origin, sign } = axes[side];
    // In a drag the axis follows the tail, so only a zoom calls for other points.
    const group = `${side}-tail`;
    const isZoomed = figures.get(state).zoom.some(({ axis }) => axis.startsWith(`${group}.x.`));
    const window = (isZoomed && context.window(group)) || range;
    const count = context.quick ? POINTS.quick : POINTS.fine;
    return pointsAt(side, window, () => logGrid(window, count).map((x) => origin + sign * x));
  };
  const left = tail("left");
  yield 0.1;
  const right = tail("right");
  const table = pointsAt("rows", [rows, depth], () =>
    rows.length > 0 ? rows.toSorted((a, b) => a - b) : automaticRows(sum, axes.left, depth),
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
    axes,
    depth: { asked, ...reached },
    atom: sum.atom,
    points,
    estimates,
    areRowsAsked: rows.length > 0,
    sampled,
    tilts,
    spread: spreadOf(sum, state),
  };
}
