import { type Atom, atomsOf, notableAtoms } from "../../compute/atoms.ts";
import { type Context, grid, type Steps } from "../../compute/context.ts";
import {
  type Fitted,
  fitted,
  largest,
  logGrid,
  type Miss,
  requireRandom,
  spreadOf,
} from "../../compute/curves.ts";
import { densitySum } from "../../compute/plotting-sum.ts";
import type { Range } from "../../compute/protocol.ts";
import { type Density, densityAcross, largestMiss } from "../../compute/span.ts";
import { withStrayAsDrawn } from "../../compute/stray.ts";
import type { Method } from "../../lib/method.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { plottedDensity } from "../../lib/unstable/sum.ts";
import { termCount } from "../../state/model.ts";
import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";
import { BINS, type Draws, drawsOf } from "./draws.ts";
import { comparedIn, ESTIMATORS, type EstimatorName } from "./estimators.ts";
import { pairOf } from "./pair.ts";
import { type PicturedTerm, picturedTerms } from "./terms.ts";

interface Curve {
  pdf: Float64Array;
  /** Over the whole range, whatever part of it is on show. */
  miss: Miss;
  /** The paper's measure, which stops at the mean. */
  l2: number;
}

export type Estimate = Fitted<Curve> & { name: EstimatorName };

export interface Comparison extends Density {
  mean: number;
  sd: number;
  spread: number;
  /** The values with a probability of their own, which are drawn as stems. */
  atoms: Atom[];
  /** Set if the sum has only such values, and no density. */
  isDiscrete: boolean;
  terms: PicturedTerm[];
  estimates: Estimate[];
  draws?: Draws;
  /** The value x of the pair's curve, with the density there if the sum has only those two terms. */
  pairTotal?: { x: number; density?: number };
}

/** A sum with no density is drawn by this many of its likeliest values. */
const MOST_DISCRETE_VALUES = 1000;

function estimated(
  sum: LognormalSum,
  state: State,
  method: Method,
  density: Density,
  hasL2: boolean,
): Fitted<Curve> {
  const estimate = fitted<Curve>(sum, state, method, (fit, result) => {
    const { values, reason } = curve(fit, "pdf", density.x);
    const valuesAt = (x: Float64Array) => (x === density.x ? values : curve(fit, "pdf", x).values);
    result.pdf = values;
    result.miss = largestMiss(valuesAt, density);
    if (reason) result.notes.push(reason);
    if (hasL2) result.l2 = fit.l2Error();
  });
  return withStrayAsDrawn(estimate, estimate.miss?.share, { sum, state, method, density });
}

function pairTotalOf(sum: LognormalSum, state: State): Comparison["pairTotal"] {
  const x = pairOf(state)?.total;
  if (x === undefined) return undefined;
  return termCount(state.model) === 2 ? { x, density: plottedDensity(sum, [x]).value[0] } : { x };
}

export default function* compute(state: State, context: Context): Steps<Comparison> {
  const sum = densitySum(context);
  requireRandom(sum);
  const density = densityAcross(sum, state, context, "compare");
  const { x, isLogarithmic } = density;
  const ends: Range = [x[0], x[x.length - 1]];
  const points = [ends, x[1], x.length, isLogarithmic];
  // The L² error is of the plain density, which a plot in decibels does not show. Under a copula it is
  // also too slow for a drag.
  const hasL2 = !isInDecibels(state) && !(context.quick && state.model.copula);
  const names = comparedIn(state);
  const estimates: Estimate[] = [];
  for (const name of names) {
    yield (estimates.length + 1) / (names.length + 1);
    const method = ESTIMATORS[name](settings.get(state), context.samples);
    const estimate = context.memo(`compare.${name}`, [points, method, hasL2], () =>
      estimated(sum, state, method, density, hasL2),
    );
    estimates.push({ ...estimate, name });
  }
  const { seed } = settings.get(state);
  const { draws } = compare.get(state);
  const isDiscrete = largest(density.whole.exact.value) === 0;
  const draw = () => drawsOf(sum, context, (isLogarithmic ? logGrid : grid)(ends, BINS + 1), seed);
  return {
    ...density,
    mean: sum.mean,
    sd: Math.sqrt(sum.variance),
    spread: spreadOf(sum, state),
    terms: context.memo("compare.terms", isInDecibels(state), () => picturedTerms(state)),
    atoms: isDiscrete ? (atomsOf(sum) ?? []).slice(0, MOST_DISCRETE_VALUES) : notableAtoms(sum),
    isDiscrete,
    estimates,
    draws:
      draws && !isDiscrete
        ? context.memo("compare.draws", [points, seed, context.samples], draw)
        : undefined,
    pairTotal: pairTotalOf(sum, state),
  };
}
