import type { Context, Steps } from "../../../compute/context.ts";
import { type Fitted, fitted, requireRandom, spreadOf } from "../../../compute/curves.ts";
import { type ErrorMap, errorMap } from "../../../compute/error-map.ts";
import { densitySum } from "../../../compute/plotting-sum.ts";
import { type Density, densityAcross } from "../../../compute/span.ts";
import { curve } from "../../../lib/unstable/approximation.ts";
import { tiltedCurves } from "../../../lib/unstable/expansions.ts";
import { laguerreMethod } from "../../../state/methods.ts";
import { settings } from "../../../state/settings.ts";
import type { State } from "../../../state/state.ts";

interface Stages {
  tilted: ReturnType<typeof tiltedCurves>;
  /** The fit, with the tilt undone. */
  pdf: Float64Array;
}

export interface TiltedSum extends Density {
  laguerre: Fitted<Stages>;
  map: ErrorMap;
  spread: number;
}

/** The map reaches the end of the track of K, or K itself if that is higher. */
const LEAST_MAPPED = 60;

export function* tiltSum(state: State, context: Context): Steps<TiltedSum> {
  const sum = densitySum(context);
  requireRandom(sum);
  const density = densityAcross(sum, state, context, "tilt-steps");
  const current = { ...settings.get(state), coefficients: "exact", nonNegative: false } as const;
  const method = laguerreMethod(current, context.samples);
  const laguerre = fitted<Stages>(sum, state, method, (fit, result) => {
    result.tilted = tiltedCurves(sum, fit, density.x);
    result.pdf = curve(fit, "pdf", density.x).values;
  });
  const order = Math.max(LEAST_MAPPED, current.laguerreOrder);
  const map = yield* errorMap(sum, state, context, method, order, 0.2);
  return { ...density, laguerre, map, spread: spreadOf(sum, state) };
}
