// A possible draft in one sentence, by which the user can check it before it is taken.

import { meanCount } from "../state/problem/counts.ts";
import { horizonWords } from "../state/problem/horizon.ts";
import { hasWithdrawals, planYears } from "../state/problem/paths.ts";
import { type Problem, sizeOf, type TermList } from "../state/problem/problem.ts";
import { formatNumber } from "../state/text.ts";
import type { Units } from "../state/units.ts";
import { formatAmount } from "../ui/amounts.ts";
import { counted } from "./report.ts";

function termsWords(problem: TermList): string {
  const { terms, copies = 1 } = problem;
  const size = counted(sizeOf(problem), "term");
  if (terms.every(({ count }) => count === undefined)) return size;
  const occurrences = copies * terms.reduce((total, { count }) => total + meanCount(count), 0);
  return `${size}, occurring ${formatNumber(occurrences)} times on average`;
}

export function summaryOf(
  problem: Problem,
  { mean, sd }: { mean: number; sd: number },
  units: Units,
): string {
  const spread = units.unit === "decibels" ? "" : ` and sd ${formatAmount(sd, units)}`;
  const moments = `mean ${formatAmount(mean, units)}${spread}`;
  if (problem.kind === "terms") return `${termsWords(problem)}, with ${moments} in all.`;
  if (problem.kind === "average")
    return `The average of ${counted(problem.dates, "price")} over ${horizonWords(problem.maturity)} has ${moments}.`;
  const years = planYears(problem);
  const payments = `${counted(Math.round(years * problem.perYear), "payment")} over ${horizonWords(years)}`;
  // The model goes on below zero where the money has run out, so its mean is not the plan's.
  return hasWithdrawals(problem) ? `${payments}.` : `${payments}, which end with ${moments}.`;
}
