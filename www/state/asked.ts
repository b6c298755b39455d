// The question that Answers is put: its settings, with those that were left open filled in from the terms.

import { termCount } from "./model.ts";
import { type Answers, answers, type Question, rest, STARTS_FROM } from "./slices/answers.ts";
import { stated } from "./slices/stated.ts";
import type { State } from "./state.ts";
import { isInDecibels, type Units, units } from "./units.ts";

export type Side = "low" | "high";

export interface Asked extends Answers {
  axis: "linear" | "log";
  bad: Side;
  moreFits: boolean;
  units: Units;
  /** In years, if the terms are holdings that share one. */
  horizon?: number;
}

/** With what takes the sum's distribution to fill in. */
export interface Used extends Asked {
  x: number;
  upTo: number;
  /** How many leading digits the sum's usual values share, which therefore say nothing. */
  sharedDigits: number;
}

/** What each term is worth today, if the terms are holdings that each occur once. */
export function holdingValues(state: State): number[] | undefined {
  const { forms } = stated.get(state);
  const { weights = 1, count } = state.model;
  if (count !== undefined || forms.length === 0 || forms.some(({ kind }) => kind !== "holding"))
    return undefined;
  return Array.isArray(weights) ? weights : Array(termCount(state.model)).fill(weights);
}

export function askedOf(state: State): Asked {
  const given = answers.get(state);
  const values = holdingValues(state);
  const total = values?.reduce((total, value) => total + value, state.model.shift ?? 0);
  const horizons = new Set(stated.get(state).forms.map(({ horizon = 1 }) => horizon));
  return {
    ...given,
    axis: given.axis === "linear" ? "linear" : "log",
    bad: given.bad ?? (values ? "low" : "high"),
    today: isInDecibels(state) ? null : (given.today ?? total ?? null),
    moreFits: given.moreFits ?? isInDecibels(state),
    units: units.get(state),
    horizon: values && horizons.size === 1 ? [...horizons][0] : undefined,
  };
}

/** The values of the sum beyond a point, which have this probability. */
export interface Tail {
  side: Side;
  p: number;
}

const tailAt = (side: Side, percent: number): Tail => ({
  side,
  p: Number((percent / 100).toPrecision(15)),
});

/** The tail that a question names by its probability. A percentile's is the nearer one. */
export function namedTail(question: Question, { percent, confidence, bad }: Asked): Tail {
  if (STARTS_FROM[question] === "confidence") return tailAt(bad, rest(confidence));
  const isLow = question === "percentile" ? percent <= 50 : question === "lower-tail-mean";
  return isLow ? tailAt("low", percent) : tailAt("high", rest(percent));
}
