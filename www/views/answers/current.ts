// Whether a result still answers what the page asks.

import { areEqual } from "../../state/model.ts";
import { areSame } from "../../state/problem/problem.ts";
import { type Answers, answers } from "../../state/slices/answers.ts";
import { baseline } from "../../state/slices/baseline.ts";
import type { State } from "../../state/state.ts";
import { units } from "../../state/units.ts";
import type { Used } from "./asked.ts";

/** The settings that can change the answer, as opposed to what is shown around it. */
function withoutDisplay(settings: Answers): unknown {
  const { picture, paper, axis, errors, fenton, moreFits, manyBars, allDigits, ...rest } = settings;
  return rest;
}

const questionOf = (state: State) => [withoutDisplay(answers.get(state)), units.get(state)];

/** Whether two results are of one question and one problem, whatever their states left open. */
export const isSameQuestion = (first: Used, second: Used) =>
  areSame(withoutDisplay(first), withoutDisplay(second));

/** Whether two states put the same question to the same problem. */
export const asksTheSame = (first: State, second: State) =>
  areEqual(first.model, second.model) &&
  areSame(first.problem, second.problem) &&
  areSame(first.names, second.names) &&
  areSame(questionOf(first), questionOf(second)) &&
  // A threshold that is left open goes by the baseline.
  areSame(baseline.get(first).problem, baseline.get(second).problem);

/** Whether two states have the same result, in all its parts. */
export const showsTheSame = (first: State, second: State) =>
  asksTheSame(first, second) &&
  areSame(answers.get(first), answers.get(second)) &&
  baseline.get(first).name === baseline.get(second).name;
