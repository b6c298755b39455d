// Every kind of problem, and the definitions of its questions.

import { problemOf } from "../../state/problem/current.ts";
import type { Problem } from "../../state/problem/problem.ts";
import { answers, type Question } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import type { Used } from "./asked.ts";
import { averageKind } from "./average/kind.ts";
import type { Kind } from "./kind.ts";
import { planKind } from "./plan/kind.ts";
import { type Definition, layerTop } from "./question.ts";
import { SUM_QUESTIONS } from "./sum-questions.ts";
import { termAssumptions, termTables } from "./terms-report.ts";

const KINDS: { [P in Problem as P["kind"]]: Kind<P> } = {
  terms: {
    questions: SUM_QUESTIONS,
    report: { title: "A sum of lognormal terms", inputs: termTables, assumptions: termAssumptions },
  },
  plan: planKind,
  average: averageKind,
};

export const kindOf = ({ kind }: Problem): Kind => KINDS[kind] as Kind;

export function showsDistribution(problem: Problem): boolean {
  const { pictures } = kindOf(problem);
  return !pictures || pictures.withDistribution === true;
}

/** The questions that apply to a problem, in the order of the menu. */
export function questionsOf(problem: Problem): Question[] {
  const entries = Object.entries(kindOf(problem).questions) as [Question, Definition][];
  return entries.filter(([, each]) => each.appliesTo?.(problem) ?? true).map(([name]) => name);
}

/** The question that was chosen, or the first of the problem's own if it has no such question. */
export function questionIn(state: State): Question {
  const questions = questionsOf(problemOf(state));
  const { question } = answers.get(state);
  return questions.includes(question) ? question : questions[0];
}

/** Throws if the problem has no such question, as a baseline may not. */
export function definitionOf(
  used: Pick<Used, "problem" | "question">,
  question = used.question,
): Definition {
  const definition = kindOf(used.problem).questions[question];
  if (!definition || definition.appliesTo?.(used.problem) === false)
    throw new Error("the question does not apply to this problem");
  return definition;
}

/** Whether the question asks about values of the sum that the user gives, rather than a percentile. */
export const isByValue = (used: Used) => definitionOf(used).tail === undefined;

/** The values of the sum that the user gives. */
export function thresholdsIn(used: Used): number[] {
  const { asks } = definitionOf(used);
  if (asks.limit) return [used.x, layerTop(used)];
  return [...(asks.x ? [used.x] : []), ...(asks.upTo ? [used.upTo] : [])];
}
