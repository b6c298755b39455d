// What the view says of its picture.

import { largest } from "../../compute/curves.ts";
import { offBy } from "../../figure/series.ts";
import { termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { formatCount, formatScientific } from "../../state/text.ts";
import { units } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import type { Comparison } from "./compute.ts";
import type { Moment } from "./falling.ts";

/** Misses, as shares of the peak: below the first is rounding, and below the second about a pixel. */
const MISS = { none: 1e-8, invisible: 0.01 };

/** Whether the sum is lognormal, by how far the lognormal of the same mean and variance misses it. */
export function describeShape({ estimates }: Comparison, { model }: State): string {
  const { miss } = estimates.find(({ name }) => name === "fentonWilkinson") ?? {};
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

export function describeSum({ mean, sd, exact }: Comparison, state: State): string {
  const unit = units.get(state);
  const spread =
    unit.unit === "decibels" ? "" : ` and standard deviation ${formatAmount(sd, unit)}`;
  return (
    `The sum has mean ${formatAmount(mean, unit)}${spread}. ` +
    `Its exact density is right to within ${formatScientific(largest(exact.error), 1)}.`
  );
}
