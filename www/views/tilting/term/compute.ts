import { type Context, grid, type Steps } from "../../../compute/context.ts";
import { binOf, logGrid } from "../../../compute/curves.ts";
import { plottingSum } from "../../../compute/plotting-sum.ts";
import type { Range } from "../../../compute/protocol.ts";
import {
  type TiltedApproximation,
  TiltedLognormal,
  type TiltedSampler,
  trial,
} from "../../../lib/tilted.ts";
import { settings } from "../../../state/settings.ts";
import { tilting } from "../../../state/slices/tilting.ts";
import type { State } from "../../../state/state.ts";
import { isInDecibels } from "../../../state/units.ts";
import { type MeanRows, meanRows, sumTransforms, type Transform } from "./rows.ts";
import {
  chosenTerm,
  FORMS,
  type Form,
  forEach,
  LAWS,
  SAMPLERS,
  type Term,
  thetaRange,
} from "./term.ts";

interface Moments {
  mean: number;
  variance: number;
}

/** Heights are natural logarithms. */
export interface Densities {
  theta: number;
  exact: Float64Array;
  laws: Record<TiltedApproximation, Float64Array>;
}

/** Functions of θ. */
export interface Sweep {
  sigma: number;
  theta: Float64Array;
  logLaplace: Float64Array;
  forms: Record<Form, Float64Array>;
  rates: Record<TiltedSampler, Float64Array>;
}

export interface TiltedTerm {
  term: Term;
  range: Range;
  x: Float64Array;
  untilted: Float64Array;
  /** The chosen θ and σ come first. */
  densities: Densities[];
  sweeps: Sweep[];
  moments: Record<TiltedApproximation | "exact", Moments>;
  samplers: Record<TiltedSampler, { rate: number; accepted: number }>;
  proposals: number;
  best: TiltedSampler;
  histogram: { sampler: TiltedSampler; edges: Float64Array; heights: Float64Array };
  transforms: Transform[];
  rows: MeanRows;
}

const POINTS = { x: 401, theta: 121, bars: 80 };
const QUICK_PROPOSALS = 4000;

/** It holds the tilted laws, and the untilted one too unless that would squash them. */
function naturalRange({ mu, sigma }: Term, terms: TiltedLognormal[]): Range {
  const ends = terms.map(({ mean, variance }) => [
    mean - 5 * Math.sqrt(variance),
    Math.min(mean + 5 * Math.sqrt(variance), 5 * mean),
  ]);
  const [from, to] = [
    Math.min(...ends.map(([end]) => end)),
    Math.max(...ends.map(([, end]) => end)),
  ];
  const wide = Math.max(
    to,
    Math.min(Math.exp(mu + 2.5 * sigma), to + 0.5 * (to - Math.max(from, 0))),
  );
  return [from < 0.3 * wide ? 0 : from, wide];
}

/** For an axis in decibels, which has room for the untilted law too. */
function levelRange({ mu, sigma }: Term, terms: TiltedLognormal[]): Range {
  const lows = terms.map(({ mean, variance }) => mean / (1 + Math.sqrt(variance) / mean) ** 5);
  return [Math.min(...lows), Math.exp(mu + 3 * sigma)];
}

function sweep(term: Term, range: Range, power: number): Sweep {
  const theta = logGrid(range, POINTS.theta);
  const terms = Array.from(theta, (value) => new TiltedLognormal({ ...term, theta: value }));
  const along = (value: (tilted: TiltedLognormal) => number) => Float64Array.from(terms, value);
  const result = {
    sigma: term.sigma,
    theta,
    logLaplace: along((tilted) => tilted.logLaplace(power)),
    forms: forEach(FORMS, (approximation) =>
      along((tilted) => tilted.logLaplace(power, { approximation })),
    ),
    rates: forEach(SAMPLERS, (sampler) => along((tilted) => tilted.acceptanceRate(sampler))),
  };
  for (const tilted of terms) tilted.free();
  return result;
}

function histogram(
  draws: Float64Array,
  edges: Float64Array,
): { edges: Float64Array; heights: Float64Array } {
  const heights = new Float64Array(POINTS.bars);
  for (const draw of draws) {
    const bar = binOf(edges, draw);
    if (bar >= 0) heights[bar] += 1 / (draws.length * (edges[bar + 1] - edges[bar]));
  }
  return { edges, heights };
}

export function* tiltTerm(state: State, context: Context): Steps<TiltedTerm> {
  const sum = plottingSum(context);
  const { theta, otherThetas, otherSigmas, power, sampler } = tilting.get(state);
  const term = chosenTerm(state);
  if (!(term.sigma > 0 && Number.isFinite(term.mu))) {
    throw new Error(
      "This term is constant, so tilting does not move it: give it a σ and a weight other than 0",
    );
  }
  const terms = [theta, ...otherThetas].map(
    (value) => new TiltedLognormal({ ...term, theta: value }),
  );
  const [tilted] = terms;
  const range = (isInDecibels(state) ? levelRange : naturalRange)(term, terms);
  const window = context.window("tilted-density") ?? range;
  const spaced = isInDecibels(state) && window[0] > 0 ? logGrid : grid;
  const x = spaced(window, POINTS.x);
  // The gamma law can be infinite at 0, where its density is defined as 0.
  if (x[0] === 0) x[0] = x[1] / 100;
  const densities = terms.map((each) => ({
    theta: each.theta,
    exact: each.logPdf(x),
    laws: forEach(LAWS, (approximation) => each.logPdf(x, { approximation })),
  }));

  const [least, most] = thetaRange(term);
  const span: Range = [Math.min(least, theta), Math.max(most, theta)];
  const sweeps = context.memo("tilting.sweeps", [term, span, power, otherSigmas], () =>
    [term.sigma, ...otherSigmas].map((sigma) => sweep({ ...term, sigma }, span, power)),
  );

  const { samples, seed } = settings.get(state);
  const proposals = context.quick ? Math.min(samples, QUICK_PROPOSALS) : samples;
  const draws = forEach(SAMPLERS, (name) => trial(tilted, name, proposals, seed));
  const shown = sampler === "best" ? tilted.bestSampler : sampler;
  const result = {
    term,
    range,
    x,
    untilted: new TiltedLognormal({ ...term, theta: 0 }).logPdf(x),
    densities,
    sweeps,
    moments: {
      exact: { mean: tilted.mean, variance: tilted.variance },
      ...forEach(LAWS, (law) => tilted.approximateMoments(law)),
    },
    samplers: forEach(SAMPLERS, (name) => ({
      rate: tilted.acceptanceRate(name),
      accepted: draws[name].length,
    })),
    proposals,
    best: tilted.bestSampler,
    histogram: { sampler: shown, ...histogram(draws[shown], spaced(window, POINTS.bars + 1)) },
  };
  yield 0.1;
  const transforms = sumTransforms(sum, state, context.samples);
  return { ...result, transforms, rows: yield* meanRows(state, context, term) };
}
