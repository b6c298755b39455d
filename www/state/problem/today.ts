// What the sum is worth today, and which of its sides is bad. The problem implies both, and no
// change of form alters them. The user may set either in Answers.

import { termCount } from "../model.ts";
import { answers } from "../slices/answers.ts";
import type { Binding, State } from "../state.ts";
import { isInDecibels } from "../units.ts";
import { problemOf, withProblem } from "./current.ts";
import { statedTotal } from "./derive.ts";
import { settingsOf } from "./forms.ts";
import { changed, type Problem, type TermList } from "./problem.ts";

export type Side = "low" | "high";

/** Holdings that occur a random number of times have no one value today. */
const areHoldings = (problem: Problem): problem is TermList & { holdings: true } =>
  problem.kind === "terms" &&
  problem.holdings === true &&
  problem.terms.every(({ count }) => count === undefined);

/** What the problem's holdings are worth in all, or `null` if its terms are not holdings. */
const worthToday = (problem: Problem) =>
  areHoldings(problem) ? (problem.worth ?? statedTotal(problem)) : null;

/** What each term is worth today, if the terms are holdings. */
export function holdingValues(state: State): number[] | undefined {
  const { weights = 1 } = state.model;
  if (!areHoldings(problemOf(state))) return undefined;
  return Array.isArray(weights) ? weights : Array(termCount(state.model)).fill(weights);
}

/** In years, if the terms are holdings that share one. */
export function sharedHorizon(problem: Problem): number | undefined {
  if (!areHoldings(problem)) return undefined;
  const horizons = new Set(problem.terms.map((term) => settingsOf(term).horizon));
  return horizons.size === 1 ? [...horizons][0] : undefined;
}

export function badSideOf(state: State): Side {
  const problem = problemOf(state);
  const isWealth = problem.kind === "plan" || areHoldings(problem);
  return answers.get(state).bad ?? (isWealth ? "low" : "high");
}

/** What losses are measured from, if anything. */
export const todayOf = (state: State): number | null =>
  isInDecibels(state) ? null : (answers.get(state).today ?? worthToday(problemOf(state)));

/** Shares that were rounded, such as three of 33%, miss their whole by at most this part of it. */
const SHARES_ROUNDING = 0.02;

/** The weights are taken for shares if today's value differs from their total by more than this factor. */
const FAR = 3;

function addUpTo(problem: TermList, whole: number): boolean {
  const total = statedTotal({ ...problem, constant: 0 });
  return Math.abs(total / whole - 1) <= SHARES_ROUNDING;
}

/** Whether the weights look like fractions or percentages of a whole. */
export const mayBeShares = (problem: TermList) =>
  problem.worth !== undefined || addUpTo(problem, 1) || addUpTo(problem, 100);

/** Whether the weights are shares of a sum that is worth `value` today, and not amounts. */
function areSharesOf(problem: Problem, value: number): boolean {
  if (!areHoldings(problem) || !(value > 0)) return false;
  if (addUpTo(problem, 1)) return true;
  const total = statedTotal({ ...problem, constant: 0 });
  const arePercentages = addUpTo(problem, 100);
  if (arePercentages && value < total / FAR) return true;
  const isLongOnly = problem.terms.every(({ weight = 1 }) => weight >= 0);
  return total > 0 && (isLongOnly || arePercentages) && value > FAR * statedTotal(problem);
}

/**
 * Today's value. Where holdings were given as shares, such as 60% and 40%, it is the amount that
 * they are shares of. Otherwise it only says what losses are measured from. `null` clears it.
 */
export const today: Binding<number | null> = {
  get: todayOf,
  set(state, value) {
    const problem = problemOf(state);
    const worth = value !== null && areSharesOf(problem, value) ? value : undefined;
    const asked = answers.set(state, { today: worth === undefined ? value : null });
    if (problem.kind !== "terms" || worth === problem.worth) return asked;
    // Thresholds that suited the old amounts would lie far out in a tail of the new ones.
    const rescaled = answers.set(asked, { x: null, upTo: null, limit: null });
    return withProblem(rescaled, changed(problem, { worth }));
  },
};
