// The editor's draft: to a model and back, through a CSV file, and its faults in the user's words.

import assert from "node:assert/strict";
import { test } from "node:test";
import { converted, draftOf, judge, reformed, repair } from "../../www/editor/conversions.ts";
import { occurrenceOf } from "../../www/editor/counts.ts";
import { rowOf } from "../../www/editor/draft.ts";
import { horizonWords } from "../../www/editor/horizon.ts";
import { termsAsCells } from "../../www/editor/terms-csv.ts";
import { init, readTerms } from "../../www/lib/index.ts";
import { FORM_KINDS, formOf } from "../../www/state/slices/stated.ts";
import { initialState } from "../../www/state/state.ts";
import { toCsv } from "../../www/ui/download.ts";
import { assertClose } from "../support/editor.js";

await init();

const draftFor = (model, names = []) => draftOf({ ...initialState, model, names });

const COUNTS = [
  1,
  3,
  { family: "poisson", mean: 2.5 },
  { family: "negative-binomial", mean: 2, variance: 5 },
  { family: "binomial", trials: 1, p: 0.25 },
  { family: "binomial", trials: 4, p: 0.5 },
];

test("every form, sign and count comes back from the terms' CSV file", () => {
  const model = {
    n: 6,
    mu: [0.05, 0.02, -0.01, 0.1, 0.03, 0.04],
    sigma: [0.2, 0.1, 0.3, 0.25, 0.15, 0.05],
    weights: [1000, -2000, 300, 1, 50, -7],
    count: COUNTS,
  };
  for (const kind of FORM_KINDS) {
    const draft = reformed(draftFor(model, [..."ABCDEF"]), { ...formOf(kind), horizon: 0.25 });
    assert.deepEqual(judge(draft).model, model, kind);
    const rows = readTerms(toCsv(termsAsCells(draft))).terms.map(rowOf);
    const { mu, sigma, ...rest } = judge({ ...draft, rows }).model;
    assert.deepEqual(rest, { n: 6, weights: model.weights, count: COUNTS }, kind);
    for (const index of rows.keys()) {
      assert.equal(rows[index].form.kind, kind);
      assertClose(mu[index], model.mu[index], 1e-9);
      assertClose(sigma[index], model.sigma[index], 1e-9);
    }
  }
});

test("terms that are all alike are one row, and keep their model", () => {
  for (const more of [{ rho: 0.3 }, { neighbours: 0.5 }, { count: COUNTS[2], weights: -2 }]) {
    const model = { n: 6, mu: 0.5, sigma: 1, ...more };
    const draft = draftFor(model);
    assert.deepEqual([draft.rows.length, draft.copies, judge(draft).model], [1, 6, model]);
  }
});

test("Spearman's correlations are converted, and repaired on their own scale", () => {
  const draft = draftFor({ mu: 0, sigma: [1, 2, 3] });
  const equal = { ...draft, of: "ranks", dependence: { kind: "equal", rho: 0.5 } };
  assertClose(judge(equal).model.rho, 2 * Math.sin(Math.PI / 12), 1e-14);
  const back = converted(converted(equal, "values"), "ranks");
  assertClose(back.dependence.rho, 0.5, 1e-12);

  const matrix = [
    [1, 0.9, 0.9],
    [0.9, 1, -0.5],
    [0.9, -0.5, 1],
  ];
  const impossible = { ...equal, dependence: { kind: "matrix", matrix } };
  assert.equal(judge(impossible).isRepairable, true);
  const { values, changes } = repair(impossible);
  assert.deepEqual(changes.map(({ from }) => from).sort(), [-0.5, 0.9, 0.9]);
  assert.ok(judge({ ...impossible, dependence: { kind: "matrix", matrix: values } }).model);
});

test("a fault names its term and its figure, and marks its row", () => {
  const draft = draftFor({ mu: 0, sigma: [1, 2] }, ["Pump", "Valve"]);
  const stating = (kind, figures, more) => ({ form: { ...formOf(kind), ...more }, figures });
  for (const [changes, problem] of [
    [stating("mu-sigma", [0, -1]), /^Valve: σ is -1,/],
    [stating("mean-cv", [1, -1]), /^Valve: CV is -1,/],
    [stating("quantiles", [-1, 2]), /^Valve: P5 is -1,/],
    [stating("quantiles", [3, 2]), /^Valve: P95 is 2,/],
    [stating("quantiles", [1, 2], { p: 1.5 }), /^Valve: the two percentiles must rise/],
    [stating("gsd", [1, 0.5]), /^Valve: GSD is 0\.5,/],
    [stating("mean-error-factor", [1, 0.5]), /^Valve: error factor is 0\.5,/],
    [stating("holding", [-150, 10]), /^Valve: the return, as a fraction, is -1\.5,/],
    [stating("holding", [5, 10], { horizon: 0 }), /^Valve: the horizon, in years, is 0,/],
    [stating("decibels", [0, -8]), /^Valve: sd dB is -8,/],
    [{ weight: Number.NaN }, /^Valve: weight needs a number/],
    [{ occurs: occurrenceOf({ family: "poisson", mean: -1 }) }, /^Valve: frequency is -1,/],
    [{ occurs: occurrenceOf(2.5) }, /^Valve: times is 2\.5,/],
  ]) {
    const rows = draft.rows.with(1, { ...draft.rows[1], known: undefined, ...changes });
    const verdict = judge({ ...draft, rows });
    assert.match(verdict.problem, problem);
    assert.equal(verdict.row, 1);
  }
});

test("a horizon is said in the longest period that fits it", () => {
  assert.deepEqual([1, 0.5, 1 / 12, 10 / 252, 2.37].map(horizonWords), [
    "one year",
    "6 months",
    "one month",
    "10 trading days",
    "2.37 years",
  ]);
});
