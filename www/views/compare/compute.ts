import { type Context, grid, type Steps } from "../../compute/context.ts";
import {
  type Fitted,
  fitted,
  logGrid,
  type Miss,
  requireRandom,
  spreadOf,
} from "../../compute/curves.ts";
import { densitySum } from "../../compute/plotting-sum.ts";
import { type Density, densityAcross, largestMiss } from "../../compute/span.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";
import { BINS, type Draws, drawsOf } from "./draws.ts";
import { comparedIn, ESTIMATORS, type EstimatorName } from "./estimators.ts";
import { type PicturedTerm, picturedTerms } from "./terms.ts";

interface Curve {
  pdf: Float64Array;
  /** Over the plotted range. */
  miss: Miss;
  /** The paper's measure, which stops at the mean. */
  l2: number;
}

export type Estimate = Fitted<Curve> & { name: EstimatorName };

export interface Comparison extends Density {
  mean: number;
  sd: number;
  spread: number;
  terms: PicturedTerm[];
  estimates: Estimate[];
  draws?: Draws;
}

export default function* compute(state: State, context: Context): Steps<Comparison> {
  const sum = densitySum(context);
  requireRandom(sum);
  const density = densityAcross(sum, state, context, "compare");
  const { x, stretch, isLogarithmic, window } = density;
  const names = comparedIn(state);
  const estimates: Estimate[] = [];
  for (const name of names) {
    yield (estimates.length + 1) / (names.length + 1);
    const method = ESTIMATORS[name](settings.get(state), context.samples);
    const estimate = context.memo(`compare.${name}`, [x[0], x[1], x.at(-1), !stretch, method], () =>
      fitted<Curve>(sum, state, method, (fit, result) => {
        const { values, reason } = curve(fit, "pdf", x);
        result.pdf = values;
        result.miss = largestMiss((points) => curve(fit, "pdf", points).values, density);
        if (reason) result.notes.push(reason);
        result.l2 = fit.l2Error();
      }),
    );
    estimates.push({ ...estimate, name });
  }
  const { seed } = settings.get(state);
  const draw = () =>
    drawsOf(sum, context, (isLogarithmic ? logGrid : grid)(window, BINS + 1), seed);
  return {
    ...density,
    mean: sum.mean,
    sd: Math.sqrt(sum.variance),
    spread: spreadOf(sum, state),
    terms: context.memo("compare.terms", isInDecibels(state), () => picturedTerms(state)),
    estimates,
    draws: compare.get(state).draws
      ? context.memo("compare.draws", [window, seed, context.samples], draw)
      : undefined,
  };
}
