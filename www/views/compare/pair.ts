// The chosen pair of terms.

import { correlationOf, isCapped } from "../../controls/covariance-entries.ts";
import { oneTerm } from "../../controls/model-edits.ts";
import { type Model, termCount } from "../../state/model.ts";
import { problemOf } from "../../state/problem/current.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";

export interface PairTerm {
  /** Counted from 0. */
  index: number;
  mu: number;
  sigma: number;
  weight: number;
}

export interface Pair {
  terms: PairTerm[];
  /** The two terms alone. It keeps the sum's shift only if they are all of its terms. */
  model: Model;
  /** The value x that the two add up to on their curve. */
  total: number;
  /** The total when both are at their medians. */
  usualTotal: number;
}

export const medianOf = ({ mu, weight }: PairTerm) => weight * Math.exp(mu);

/** The chosen pair, or the first two terms. Only plain lognormal terms make a pair. */
export function pairOf(state: State): Pair | undefined {
  const { model } = state;
  const { pair, pairTotal } = compare.get(state);
  const n = termCount(model);
  const isPath = problemOf(state).kind !== "terms";
  if (n < 2 || model.count !== undefined || isPath || isCapped(model)) return undefined;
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
  // Rounding may leave a covariance's correlation just outside its range.
  const rho = Math.min(Math.max(correlationOf(model, indices[0], indices[1]), -1), 1);
  const dependence = model.copula ? { copula: model.copula } : { rho };
  const shift = n === 2 ? (model.shift ?? 0) : 0;
  const list = (key: keyof PairTerm) => terms.map((term) => term[key]);
  const usualTotal = shift + medianOf(terms[0]) + medianOf(terms[1]);
  return {
    terms,
    model: { mu: list("mu"), sigma: list("sigma"), weights: list("weight"), shift, ...dependence },
    total: pairTotal ?? usualTotal,
    usualTotal,
  };
}
