// What Answers is asked: its settings, with those that were left open filled in from the problem.

import { problemOf } from "../../state/problem/current.ts";
import type { Problem } from "../../state/problem/problem.ts";
import { badSideOf, type Side, sharedHorizon, todayOf } from "../../state/problem/today.ts";
import { type Answers, answers, type PICTURES } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { isInDecibels, type Units, units } from "../../state/units.ts";

export interface Asked<P = Problem> extends Answers {
  problem: P;
  axis: "linear" | "log";
  picture: (typeof PICTURES)[number];
  paper: boolean;
  bad: Side;
  moreFits: boolean;
  units: Units;
  /** In years, if the terms are holdings that share one. */
  horizon?: number;
  /** Whether some term occurs a random number of times. */
  isCounted: boolean;
}

/** The same, with the settings filled in that depend on the sum's distribution. */
export interface Used<P = Problem> extends Asked<P> {
  x: number;
  upTo: number;
  limit: number;
  /** How many leading digits the sum's usual values share, which therefore say nothing. */
  sharedDigits: number;
  /** Whether a single value of the sum, or of its baseline, has a probability. */
  hasAtom: boolean;
}

export function askedOf(state: State): Asked {
  const given = answers.get(state);
  const isCounted = [state.model.count].flat().some((count) => typeof count === "object");
  return {
    ...given,
    problem: problemOf(state),
    axis: given.axis === "linear" ? "linear" : "log",
    picture: given.picture ?? (isCounted ? "exceedance" : "density"),
    paper: given.paper ?? (!isCounted || isInDecibels(state)),
    bad: badSideOf(state),
    today: todayOf(state),
    moreFits: given.moreFits ?? isInDecibels(state),
    units: units.get(state),
    horizon: sharedHorizon(problemOf(state)),
    isCounted,
  };
}

/** The same question for another problem, whose losses are measured from its own value today. */
export const usedFor = (other: State, used: Used): Used => ({
  ...used,
  problem: problemOf(other),
  today: todayOf(other),
});
