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
import { withStrayAsDrawn } from "../../../compute/stray.ts";
import { curve } from "../../../lib/unstable/approximation.ts";
import { tiltedCurves } from "../../../lib/unstable/expansions.ts";
import { laguerreMethod, plainSeries } from "../../../state/methods.ts";
import { settings } from "../../../state/settings.ts";
import type { State } from "../../../state/state.ts";

/** How far a curve is from its target, in shares of the target's peak, whatever part is on show. */
export interface Misfit extends Place {
  /** A far larger miss that lies too close to the start of the axis to be seen. `share` leaves it out. */
  spike?: Place;
  /** Set if it lies on the steep side of a peak near the start, where the two curves seem to coincide. */
  isOnFlank: boolean;
}

interface Place {
  share: number;
  x: number;
  height: number;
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
const FLANK = 0.05;

function misfitOf(curve: Float64Array, target: Float64Array, density: Density): Misfit {
  const { x, stretch } = density.whole;
  const [from, to] = density.range;
  const isWithin = (share: number, at: number) => !stretch && at < from + share * (to - from);
  const largestOf = (values: Float64Array): Place => {
    const { share, index } = widestMiss(values, target, stretch);
    return { share, x: x[index], height: values[index] };
  };
  const overall = largestOf(curve);
  const inside = largestOf(
    curve.map((value, index) => (isWithin(EDGE, x[index]) ? target[index] : value)),
  );
  if (overall.share > 2 * inside.share) return { ...inside, spike: overall, isOnFlank: false };
  return { ...overall, isOnFlank: isWithin(FLANK, overall.x) };
}

export function* tiltSum(state: State, context: Context): Steps<TiltedSum> {
  const sum = densitySum(context);
  requireRandom(sum);
  const density = densityAcross(sum, state, context, "tilt-steps");
  const current = plainSeries(settings.get(state));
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
  const untilted = laguerre.misfits?.untilted;
  const miss = (untilted?.spike ?? untilted)?.share;
  const order = Math.max(LEAST_MAPPED, current.laguerreOrder);
  const map = yield* errorMap(sum, state, context, method, order, 0.2);
  return {
    ...density,
    laguerre: withStrayAsDrawn(laguerre, miss, { sum, state, method, density }),
    map,
    spread: spreadOf(sum, state),
  };
}
