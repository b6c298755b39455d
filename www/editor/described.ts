// What the page learns from a finished draft, besides its problem: the unit, and the question that
// people who state a sum that way usually ask.

import { isOpeningSum, problemOf, withNewProblem } from "../state/problem/current.ts";
import { areSame, type Problem } from "../state/problem/problem.ts";
import { figures } from "../state/settings.ts";
import { type Answers, answers } from "../state/slices/answers.ts";
import type { State } from "../state/state.ts";
import { type Units, units } from "../state/units.ts";
import type { Changes } from "./desk.ts";
import { areGivenAs } from "./draft.ts";

/** The field that a problem belongs to, where that implies a unit or a question. */
type Trade = "holdings" | "decibels" | "plan" | "average";

function tradeOf(problem: Problem): Trade | undefined {
  if (problem.kind !== "terms") return problem.kind;
  if (problem.holdings) return "holdings";
  return areGivenAs(problem, "decibels") ? "decibels" : undefined;
}

const USUAL_QUESTIONS: Record<Trade, Partial<Answers>> = {
  holdings: { question: "value-at-risk" },
  decibels: { question: "above", picture: "exceedance" },
  plan: { question: "above", confidence: 90 },
  average: { question: "call-price" },
};

const isAnotherSum = (state: State, problem: Problem, { hasNewTerms }: Changes) =>
  problem.kind !== problemOf(state).kind || (problem.kind === "terms" && hasNewTerms === true);

/** The trade of the problem, if the page's sum was not already of it. A change of form gives none. */
function newTrade(state: State, problem: Problem, changes: Changes): Trade | undefined {
  const trade = tradeOf(problem);
  if (isAnotherSum(state, problem, changes)) return trade;
  const old = problemOf(state);
  const wasInDecibels =
    units.get(state).unit === "decibels" ||
    (old.kind === "terms" && old.terms.some(({ form }) => form === "decibels"));
  return trade === tradeOf(old) || (trade === "decibels" && wasInDecibels) ? undefined : trade;
}

/** The unit that the problem implies. The page's unit stays only while the sum is the same one. */
export function unitsOf(state: State, problem: Problem, changes: Changes): Units {
  const old = units.get(state);
  const trade = newTrade(state, problem, changes);
  if (trade === "decibels") return { ...units.initial, unit: "decibels" };
  const isChosenForIt = isOpeningSum(state) && old.unit === "money";
  const kept = isAnotherSum(state, problem, changes) && !isChosenForIt ? units.initial : old;
  const given = (problem.kind === "terms" && changes.tableUnits) || kept;
  return trade ? { ...given, unit: "money" } : given;
}

const worthOf = (problem: Problem) => (problem.kind === "terms" ? problem.worth : undefined);

/** The state once the editor's problem is taken. Throws if it has no model. */
export function described(state: State, problem: Problem, changes: Changes): State {
  const unit = unitsOf(state, problem, changes);
  const isUnchanged = areSame(problem, problemOf(state));
  const stated = units.set(isUnchanged ? state : withNewProblem(state, problem), unit);
  const trade = newTrade(state, problem, changes);
  const isRescaled =
    unit.unit !== units.get(state).unit || worthOf(problem) !== worthOf(problemOf(state));
  if (!trade && !isRescaled && !isAnotherSum(state, problem, changes)) return stated;
  const { x, upTo, discount, today, bad, picture, paper, axis, manyBars } = answers.initial;
  const open = { x, upTo, discount, today, bad, picture, paper, axis, manyBars };
  const leavesTrade = tradeOf(problemOf(state)) !== undefined && tradeOf(problem) === undefined;
  const question = leavesTrade
    ? { question: answers.initial.question }
    : trade && USUAL_QUESTIONS[trade];
  const strike = problem.kind === "average" && { x: problem.spot };
  const asked = answers.set(stated, { ...open, ...question, ...strike });
  return figures.set(asked, { zoom: [] });
}
