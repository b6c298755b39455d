// Random problems, and what the page answers for them.

import { LognormalSum } from "../../www/lib/index.ts";
import { libraryModel } from "../../www/state/model.ts";
import { matrixFrom } from "../../www/state/problem/correlations.ts";
import { problemOf } from "../../www/state/problem/current.ts";
import { badSideOf, sharedHorizon, todayOf } from "../../www/state/problem/today.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { units } from "../../www/state/units.ts";

export const COUNTS = [
  3,
  { family: "poisson", mean: 2.5 },
  { family: "negative-binomial", mean: 2, variance: 5 },
  { family: "binomial", trials: 1, p: 0.25 },
  { family: "binomial", trials: 4, p: 0.5 },
];

/** A table of two to five terms in any forms. `random` gives numbers from 0 to 1. */
export function randomTerms(random) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const figure = (least, most) => Number((least + random() * (most - least)).toPrecision(3));
  const horizon = pick([0.25, 10 / 252, 2]);
  const holding = () => ({ form: "holding", figures: [figure(-2, 9), figure(5, 30)], horizon });
  const others = [
    () => ({ form: "mu-sigma", figures: [figure(-1, 3), figure(0.1, 0.8)] }),
    () => ({ form: "mean-sd", figures: [figure(10, 90), figure(1, 9)] }),
    () => ({ form: "mean-cv", figures: [figure(10, 90), figure(0.1, 0.8)] }),
    () => ({ form: "quantiles", figures: [figure(1, 5), figure(6, 12)], p: 0.1, q: 0.9 }),
    () => ({ form: "gsd", figures: [figure(1, 50), figure(1.1, 2)] }),
    () => ({ form: "error-factor", figures: [figure(1, 50), figure(1.5, 3)], level: 0.9 }),
    () => ({ form: "mean-error-factor", figures: [figure(1, 50), figure(1.5, 3)] }),
    () => ({ form: "decibels", figures: [figure(0, 20), figure(1, 3)] }),
  ];
  const kind = pick(["holdings", "correlated", "counted"]);
  const terms = Array.from({ length: pick([2, 3, 4, 5]) }, (_, index) => ({
    name: `Part ${"ABCDE"[index]}`,
    ...(kind === "holdings" ? holding() : pick(others)()),
    ...((kind === "holdings" || random() < 0.3) && { weight: figure(2, 900) }),
    ...(kind === "counted" && random() < 0.3 && { deductible: figure(0.2, 1) }),
    ...(kind === "counted" && random() < 0.3 && { limit: figure(60, 200) }),
    ...(kind === "counted" && random() < 0.8 && { count: pick(COUNTS) }),
  }));
  const problem = { kind: "terms", terms, ...(random() < 0.3 && { constant: figure(1, 50) }) };
  if (kind === "counted") return problem;
  const loadings = terms.map(() => figure(-0.4, 0.7));
  const matrix = matrixFrom(terms.length, (i, j) => loadings[i] * loadings[j]);
  const scale = pick([{}, { of: "values" }, { of: "ranks" }]);
  const dependence = pick([
    { kind: "matrix", matrix, ...scale },
    { kind: "matrix", matrix },
    { kind: "equal", rho: figure(0.1, 0.5), ...scale },
    { kind: "neighbours", rho: figure(-0.5, 0.5) },
  ]);
  return { ...problem, dependence, ...(kind === "holdings" && { holdings: true }) };
}

/** Everything that an answer depends on. States that agree in this agree in every answer. */
export function basisOfAnswers(state) {
  const sum = new LognormalSum(libraryModel(state.model));
  const { x, upTo, percent, confidence } = answers.get(state);
  return {
    model: state.model,
    names: state.names,
    moments: [sum.mean, sum.variance],
    asked: [x, upTo, percent, confidence],
    bad: badSideOf(state),
    today: todayOf(state),
    horizon: sharedHorizon(problemOf(state)),
    units: units.get(state),
  };
}
