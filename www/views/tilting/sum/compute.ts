import type { Context, Steps } from "../../../compute/context.ts";
import {
  type Fitted,
  fitted,
  requireRandom,
  spreadOf,
  widestMiss,
} from "../../../compute/curves.ts";
import { type ErrorMap, errorMap } from "../../../compute/error-map.ts";
import { densitySum } from "../../../compute/plotting-sum.ts";
import { type Density, densityAcross } from "../../../compute/span.ts";
import { curve } from "../../../lib/unstable/approximation.ts";
import { tiltedCurves } from "../../../lib/unstable/expansions.ts";
import { laguerreMethod } from "../../../state/methods.ts";
import { settings } from "../../../state/settings.ts";
import type { State } from "../../../state/state.ts";

/** How far a curve is from its target, in shares of the target's peak, whatever part is on show. */
export interface Misfit {
  share: number;
  /** A far larger miss that lies too close to the start of the axis to be seen. `share` leaves it out. */
  spike?: { share: number; x: number; height: number };
}

interface Stages {
  tilted: ReturnType<typeof tiltedCurves>;
  /** The fit, with the tilt undone. */
  pdf: Float64Array;
  misfits: Record<"tilted" | "untilted", Misfit>;
}

export interface TiltedSum extends Density {
  laguerre: Fitted<Stages>;
  map: ErrorMap;
  spread: number;
}

/** The map reaches the end of the track of K, or K itself if that is higher. */
const LEAST_MAPPED = 60;

/** What lies within this share of a linear axis is drawn over the axis itself: a few pixels. */
const EDGE = 0.01;

function misfitOf(curve: Float64Array, target: Float64Array, density: Density): Misfit {
  const { x, stretch } = density.whole;
  const [from, to] = density.range;
  const isAtEdge = (index: number) => !stretch && x[index] < from + EDGE * (to - from);
  const withoutEdge = curve.map((value, index) => (isAtEdge(index) ? target[index] : value));
  const { share, index } = widestMiss(curve, target, stretch);
  const inside = widestMiss(withoutEdge, target, stretch).share;
  if (share <= 2 * inside) return { share };
  return { share: inside, spike: { share, x: x[index], height: curve[index] } };
}

export function* tiltSum(state: State, context: Context): Steps<TiltedSum> {
  const sum = densitySum(context);
  requireRandom(sum);
  const density = densityAcross(sum, state, context, "tilt-steps");
  const current = { ...settings.get(state), coefficients: "exact", nonNegative: false } as const;
  const method = laguerreMethod(current, context.samples);
  const laguerre = fitted<Stages>(sum, state, method, (fit, result) => {
    const curvesAt = (x: Float64Array) => ({
      tilted: tiltedCurves(sum, fit, x),
      pdf: curve(fit, "pdf", x).values,
    });
    const { x, exact } = density.whole;
    const whole = curvesAt(x);
    Object.assign(result, density.x === x ? whole : curvesAt(density.x));
    result.misfits = {
      tilted: misfitOf(whole.tilted.fit, whole.tilted.exact, density),
      untilted: misfitOf(whole.pdf, exact.value, density),
    };
  });
  const order = Math.max(LEAST_MAPPED, current.laguerreOrder);
  const map = yield* errorMap(sum, state, context, method, order, 0.2);
  return { ...density, laguerre, map, spread: spreadOf(sum, state) };
}
