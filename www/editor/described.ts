// What the page learns from a finished draft, besides its problem: the unit, and the question that
// people who state a sum that way usually ask.

import { isOpeningSum, isOwnProblem, problemOf, withNewProblem } from "../state/problem/current.ts";
import { hasWithdrawals } from "../state/problem/paths.ts";
import { areSame, type Problem } from "../state/problem/problem.ts";
import { figures } from "../state/settings.ts";
import { type Answers, answers } from "../state/slices/answers.ts";
import { baseline } from "../state/slices/baseline.ts";
import type { State } from "../state/state.ts";
import { type Units, units } from "../state/units.ts";
import type { Changes } from "./desk.ts";
import { areGivenAs } from "./draft.ts";

/** The use that a problem is put to, where that implies a unit or a question. */
type Use = "holdings" | "decibels" | "saving" | "drawing" | "average";

function useOf(problem: Problem): Use | undefined {
  if (problem.kind === "plan") return hasWithdrawals(problem) ? "drawing" : "saving";
  if (problem.kind === "average") return "average";
  if (problem.holdings) return "holdings";
  return areGivenAs(problem, "decibels") ? "decibels" : undefined;
}

const USUAL_QUESTIONS: Record<Use, Partial<Answers>> = {
  holdings: { question: "value-at-risk" },
  decibels: { question: "above", picture: "exceedance" },
  saving: { question: "above", confidence: 90 },
  drawing: { question: "run-out", confidence: 90 },
  average: { question: "call-price" },
};

const isAnotherSum = (state: State, problem: Problem, { hasNewTerms }: Changes) =>
  problem.kind !== problemOf(state).kind || (problem.kind === "terms" && hasNewTerms === true);

/** The problem's use, unless the page's sum had it already. A mere change of form gives no new use. */
function newUse(state: State, problem: Problem, changes: Changes): Use | undefined {
  const use = useOf(problem);
  if (isAnotherSum(state, problem, changes)) return use;
  const old = problemOf(state);
  const wasInDecibels =
    units.get(state).unit === "decibels" ||
    (old.kind === "terms" && old.terms.some(({ form }) => form === "decibels"));
  return use === useOf(old) || (use === "decibels" && wasInDecibels) ? undefined : use;
}

/** The unit that the problem implies. The page's unit stays only while the sum is the same one. */
export function unitsOf(state: State, problem: Problem, changes: Changes): Units {
  const old = units.get(state);
  const use = newUse(state, problem, changes);
  if (use === "decibels") return { ...units.initial, unit: "decibels" };
  const isChosenForIt = isOpeningSum(state) && old.unit === "money";
  const kept = isAnotherSum(state, problem, changes) && !isChosenForIt ? units.initial : old;
  const given = (problem.kind === "terms" && changes.tableUnits) || kept;
  return use ? { ...given, unit: "money" } : given;
}

const worthOf = (problem: Problem) => (problem.kind === "terms" ? problem.worth : undefined);

/** Plain numbers and money without a sign could be in any currency. */
function areComparable(first: Units, second: Units): boolean {
  if ((first.unit === "decibels") !== (second.unit === "decibels")) return false;
  return !first.currency || !second.currency || first.currency === second.currency;
}

/**
 * A baseline shares the page's questions and its unit, so it cannot stay beside a sum of another
 * kind or unit. A worked example's baseline goes when the example is replaced.
 */
function dropsBaseline(state: State, problem: Problem, changes: Changes): boolean {
  const kept = baseline.get(state).problem;
  if (!kept) return false;
  if (!areComparable(units.get(state), unitsOf(state, problem, changes))) return true;
  if (!isAnotherSum(state, problem, changes)) return false;
  return kept.kind !== problem.kind || !isOwnProblem(state);
}

/** The settings of Answers that suit only the sum for which they were chosen. */
const SETTINGS_OF_ONE_SUM = [
  "x",
  "upTo",
  "limit",
  "discount",
  "today",
  "bad",
  "picture",
  "paper",
  "axis",
  "manyBars",
] as const;

/** The state once the editor's problem is taken. Throws if it has no model. */
export function described(state: State, problem: Problem, changes: Changes): State {
  const unit = unitsOf(state, problem, changes);
  const isUnchanged = areSame(problem, problemOf(state));
  const taken = units.set(isUnchanged ? state : withNewProblem(state, problem), unit);
  const stated = dropsBaseline(state, problem, changes)
    ? baseline.set(taken, baseline.initial)
    : taken;
  const use = newUse(state, problem, changes);
  const isRescaled =
    unit.unit !== units.get(state).unit || worthOf(problem) !== worthOf(problemOf(state));
  if (!use && !isRescaled && !isAnotherSum(state, problem, changes)) return stated;
  const open = Object.fromEntries(SETTINGS_OF_ONE_SUM.map((key) => [key, answers.initial[key]]));
  const losesUse = useOf(problemOf(state)) !== undefined && useOf(problem) === undefined;
  const question = losesUse ? { question: answers.initial.question } : use && USUAL_QUESTIONS[use];
  const strike = problem.kind === "average" && { x: problem.spot };
  const asked = answers.set(stated, { ...open, ...question, ...strike });
  return figures.set(asked, { zoom: [] });
}
