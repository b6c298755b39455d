// The joint law of the chosen pair of terms.

import { correlationOf } from "../../controls/covariance-entries.ts";
import { oneTerm } from "../../controls/model-edits.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { type PairLaw, pairLaw } from "../../lib/unstable/pair.ts";
import { plottedDensity } from "../../lib/unstable/sum.ts";
import { termCount } from "../../state/model.ts";
import { problemOf } from "../../state/problem/current.ts";
import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";

export interface PairTerm {
  /** Counted from 0. */
  index: number;
  mu: number;
  sigma: number;
  weight: number;
}

export interface Pair extends PairLaw {
  terms: PairTerm[];
  /** That of the logarithms. A copula has none. */
  rho?: number;
  /** What the two add up to on the curve. */
  total: number;
  /** The most mass per length on the curve through both medians: the scale for every other curve. */
  usualMass: number;
  /** The density of the sum at `total`, if the sum has only these two terms. */
  density?: number;
}

/** The shares of the law inside its contours. */
export const SHARES = [0.5, 0.8, 0.95];

export const medianOf = ({ mu, weight }: PairTerm) => weight * Math.exp(mu);

/** The chosen pair, or the first two terms. Only plain lognormal terms make a pair. */
export function pairOf(sum: LognormalSum, state: State): Pair | undefined {
  const { model } = state;
  const { pair, pairTotal } = compare.get(state);
  const n = termCount(model);
  const isPath = problemOf(state).kind !== "terms";
  const isCapped = "deductible" in model || "limit" in model;
  if (n < 2 || model.count !== undefined || isPath || isCapped) return undefined;
  const isChosen = pair && pair.first < pair.second && pair.second < n;
  const indices = isChosen ? [pair.first, pair.second] : [0, 1];
  const weights = [model.weights ?? 1].flat();
  const terms = indices.map((index) => ({
    index,
    mu: oneTerm("mu", index).get(state),
    sigma: oneTerm("sigma", index).get(state),
    weight: weights[index] ?? weights[0],
  }));
  if (!terms.every(({ sigma, weight }) => sigma > 1e-9 && weight !== 0)) return undefined;
  const { copula } = model;
  const correlation = correlationOf(model, indices[0], indices[1]);
  // Rounding may leave a covariance's correlation just outside its range.
  const rho = copula ? undefined : Math.min(Math.max(correlation, -1), 1);
  const shift = n === 2 ? (model.shift ?? 0) : 0;
  const list = (key: keyof PairTerm) => terms.map((term) => term[key]);
  const two = { mu: list("mu"), sigma: list("sigma"), weights: list("weight"), shift, rho, copula };
  const { seed } = settings.get(state);
  const usualTotal = shift + medianOf(terms[0]) + medianOf(terms[1]);
  const total = pairTotal ?? usualTotal;
  const law = pairLaw(two, total, SHARES, seed);
  const usual = total === usualTotal ? law : pairLaw(two, usualTotal, [], seed);
  return {
    ...law,
    terms,
    rho,
    total,
    usualMass: Math.max(0, ...usual.alongCurve),
    density: n === 2 ? plottedDensity(sum, [total]).value[0] : undefined,
  };
}
