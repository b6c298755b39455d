// What the view says of its picture.

import { largest } from "../../compute/curves.ts";
import { asDrawn } from "../../compute/span.ts";
import { isCapped } from "../../controls/covariance-entries.ts";
import { formatMiss, offBy } from "../../figure/series.ts";
import type { PairLaw } from "../../lib/unstable/pair.ts";
import { termCount, termName } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { formatCount } from "../../state/text.ts";
import { units } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import type { Comparison } from "./compute.ts";
import type { Moment } from "./falling.ts";
import type { Pair } from "./pair.ts";

/** Misses, as shares of the peak: below the first is rounding, and below the second about a pixel. */
const MISS = { none: 1e-8, invisible: 0.01 };

/** Whether the sum is lognormal, by how far the lognormal of the same mean and variance misses it. */
export function describeShape({ estimates, isDiscrete }: Comparison, { model }: State): string {
  if (isDiscrete)
    return "The sum takes only separate values, so it has no density. The plot shows the probability of each.";
  const { miss } = estimates.find(({ name }) => name === "fentonWilkinson") ?? {};
  if (isCapped(model))
    return "Each term is a lognormal amount, less its deductible and up to its limit. The small plots show the amounts before those.";
  if (!miss) return "Each term is lognormal. No lognormal fits this sum.";
  if (miss.share < MISS.none) {
    return termCount(model) === 1
      ? "One term is lognormal, and has a formula. Raise n to lose it."
      : "Here the sum is lognormal too, so Fenton–Wilkinson’s lognormal fit is exact.";
  }
  const opening = `Each term is lognormal. The sum is ${miss.share < MISS.invisible ? "nearly so" : "not"}`;
  return `${opening}: Fenton–Wilkinson’s lognormal fit is ${offBy(miss)}.`;
}

export function describeDraws({ tally, draw }: Moment, state: State): string {
  if (!draw) return `${formatCount(tally.total)} draws`;
  return `Draw ${tally.total + 1}: ${formatAmount(draw.sum, units.get(state), 3)}`;
}

/** The exact curve's error is given as no less than this share of its peak, which is far below a pixel. */
const LEAST_STATED_ERROR = 1e-6;

export function describeSum({ mean, sd, whole }: Comparison, state: State): string {
  const unit = units.get(state);
  const spread =
    unit.unit === "decibels" ? "" : ` and standard deviation ${formatAmount(sd, unit)}`;
  const moments = `The sum has mean ${formatAmount(mean, unit)}${spread}.`;
  const { value, error } = whole.exact;
  const share = largest(asDrawn(error, whole)) / largest(asDrawn(value, whole));
  if (!(share < 1)) return moments;
  const bound = formatMiss(Math.max(share, LEAST_STATED_ERROR));
  return `${moments} Its exact curve is right to within ${bound} of the peak.`;
}

const COPULA_HABITS = {
  clayton: "are most closely tied when both are small",
  gumbel: "are most closely tied when both are large",
  frank: "are tied alike at both ends",
};

function relationOf(rho: number): string {
  if (rho === 0) return "are independent";
  if (Math.abs(rho) === 1) return rho > 0 ? "move as one" : "move exactly against each other";
  const strength = Math.abs(rho) < 0.3 ? ", but only weakly" : "";
  return (rho > 0 ? "tend to be large together" : "tend to move against each other") + strength;
}

export function describePair(pair: Pair, { curve }: PairLaw, state: State): string {
  const { terms, total } = pair;
  const { rho = 0 } = pair.model;
  const { model, names } = state;
  const both = terms.map(({ index }) => termName(names, index)).join(" and ");
  const relation = model.copula ? COPULA_HABITS[model.copula.family] : relationOf(rho);
  const x = `x\u00a0=\u00a0${formatAmount(total, units.get(state), 4)}`;
  const opening = `${both} ${relation}.`;
  if (curve.x.length === 0) return `${opening} They cannot add up to ${x}.`;
  if (termCount(model) > 2) return `${opening} On the blue curve, these two add up to ${x}.`;
  const hasDensity = Math.abs(rho) < 1;
  const mass = hasDensity ? " The mass along it, drawn as its width, is the density at x." : "";
  return `${opening} On the blue curve the sum is ${x}.${mass}`;
}
