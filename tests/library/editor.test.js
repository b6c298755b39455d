// The editor's draft: pasted tables and matrices, its CSV file, and its faults in the user's words.

import assert from "node:assert/strict";
import { test } from "node:test";
import { described } from "../../www/editor/described.ts";
import { BLANK_TERMS, FIRST_PLAN, finished, reformed } from "../../www/editor/draft.ts";
import { fitted, matrixQuestion, withMatrix } from "../../www/editor/pasted-matrix.ts";
import { takeTable } from "../../www/editor/pasted-terms.ts";
import { termsAsCells } from "../../www/editor/terms-csv.ts";
import { judge, repair } from "../../www/editor/verdict.ts";
import { init, LognormalSum, readMatrix, readTerms } from "../../www/lib/index.ts";
import { shownDependence, shownOnScale } from "../../www/state/problem/correlations.ts";
import { deriveModel, problemOfModel } from "../../www/state/problem/derive.ts";
import { shownTerm } from "../../www/state/problem/forms.ts";
import { horizonWords } from "../../www/state/problem/horizon.ts";
import { inputsOf } from "../../www/state/problem/inputs.ts";
import { FORM_KINDS } from "../../www/state/problem/problem.ts";
import { withEachTerm, withTerm, withTerms } from "../../www/state/problem/terms.ts";
import { badSideOf, today } from "../../www/state/problem/today.ts";
import { display } from "../../www/state/settings.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { baseline } from "../../www/state/slices/baseline.ts";
import { initialState } from "../../www/state/state.ts";
import { units } from "../../www/state/units.ts";
import { toCsv } from "../../www/ui/download.ts";
import { dice } from "../support/dice.js";
import { assertClose } from "../support/editor.js";
import { COUNTS, randomTerms } from "../support/problems.js";

await init();

const HOLDINGS = `Asset,Value,Expected return,Volatility
Shares,$600,7%,20%
Bonds,$300,3%,5%
Gold,$100,2%,15%`;

const MATRIX = [
  [1, 0.2, -0.1],
  [0.2, 1, 0.3],
  [-0.1, 0.3, 1],
];

const paste = (text, draft = BLANK_TERMS) => takeTable(draft, readTerms(text), {});
const use = ({ draft, changes }, state = initialState) =>
  described(state, finished(draft), changes);
const heldFor = (draft, horizon) => withEachTerm(draft, (term) => ({ ...term, horizon }));
const correlated = (draft) => ({ ...draft, dependence: { kind: "matrix", matrix: MATRIX } });

function pasteMatrix(draft, text, answer) {
  const table = readMatrix(text);
  return withMatrix(fitted(draft, table), table, matrixQuestion(draft, table).meanings[answer]);
}

test("every form, sign and count comes back from the terms' CSV file", () => {
  const model = {
    n: 6,
    mu: [0.05, 0.02, -0.01, 0.1, 0.03, 0.04],
    sigma: [0.2, 0.1, 0.3, 0.25, 0.15, 0.05],
    weights: [1000, -2000, 300, 1, 50, -7],
    count: [1, ...COUNTS],
  };
  for (const kind of FORM_KINDS.filter((kind) => kind !== "fixed")) {
    const draft = reformed(heldFor(problemOfModel(model, [..."ABCDEF"]), 0.25), kind);
    assert.deepEqual(deriveModel(draft), model, kind);
    const read = paste(toCsv(termsAsCells(draft))).draft;
    const { mu, sigma, ...rest } = deriveModel(read);
    assert.deepEqual(rest, { n: 6, weights: model.weights, count: model.count }, kind);
    for (const [index, { form }] of read.terms.entries()) {
      assert.equal(form, kind);
      assertClose(mu[index], model.mu[index], 1e-9);
      assertClose(sigma[index], model.sigma[index], 1e-9);
    }
  }
});

test("terms of mixed forms come back from their CSV file, with the constant and the currency", () => {
  const roll = dice(5);
  for (let round = 0; round < 60; round++) {
    const { dependence: _, ...stated } = randomTerms(() => roll(1e6) / 1e6);
    const problem = reformed(stated, "mean-sd", 0);
    const csv = toCsv(termsAsCells(problem, "£"));
    const { draft } = paste(csv);
    assert.equal(draft.terms.length, problem.terms.length, csv);
    assert.deepEqual([draft.constant, draft.holdings], [problem.constant, problem.holdings], csv);
    assertClose(judge(draft).mean, judge(problem).mean, 1e-12);
    assertClose(judge(draft).sd, judge(problem).sd, 1e-9);
    if (csv.includes("£")) assert.equal(use(paste(csv)).slices.units.currency, "£", csv);
  }
});

test("terms that are all alike are one row, and keep their model", () => {
  for (const more of [{ rho: 0.3 }, { neighbours: 0.5 }, { count: COUNTS[1], weights: -2 }]) {
    const model = { n: 6, mu: 0.5, sigma: 1, ...more };
    const draft = problemOfModel(model);
    assert.deepEqual([draft.terms.length, draft.copies, deriveModel(draft)], [1, 6, model]);
  }
});

test("a row that is unticked and ticked again keeps its edits, the horizon and the matrix", () => {
  const first = paste(HOLDINGS);
  const edited = withEachTerm(correlated(heldFor(first.draft, 0.25)), (term, index) =>
    index === 1 ? { ...term, name: "Gilts", figures: [4, 6] } : { ...term, weight: 50 + index },
  );
  const reread = ({ draft, changes, reading }, rows) =>
    takeTable(draft, readTerms(HOLDINGS, { rows }), changes, reading);
  const fewer = reread({ ...first, draft: edited }, { 3: false });
  assert.deepEqual(
    finished(fewer.draft),
    finished(withTerms(edited, edited.terms.toSpliced(1, 1), [0, 2])),
  );
  const fewest = reread(fewer, { 3: false, 2: false });
  assert.deepEqual(finished(reread(reread(fewest, { 2: false }), {}).draft), finished(edited));
});

test("a correction changes only what it corrects, and spares terms added or removed by hand", () => {
  const text = "Job,Mean,SD\nDig,10,2\nPour,20,3\nCure,30,4";
  const { draft, changes, reading } = paste(text);
  const added = { name: "Paint", form: "mean-cv", figures: [5, 0.1] };
  const edited = { ...draft, terms: [{ ...draft.terms[0], weight: 2 }, draft.terms[2], added] };
  const table = readTerms(text, { columns: { Mean: "sd", SD: "mean" } });
  assert.deepEqual(finished(takeTable(edited, table, changes, reading).draft).terms, [
    { name: "Dig", form: "mean-sd", figures: [2, 10], weight: 2 },
    { name: "Cure", form: "mean-sd", figures: [4, 30] },
    added,
  ]);
});

test("new values for the same holdings keep the horizon and the matrix", () => {
  const before = correlated(heldFor(paste(HOLDINGS).draft, 0.25));
  const [heading, shares, bonds, gold] = HOLDINGS.replace("$600", "$650").split("\n");
  const { draft, changes } = paste([heading, gold, shares, bonds].join("\n"), before);
  assert.deepEqual(
    draft.terms.map(({ weight, horizon }) => [weight, horizon]),
    [100, 650, 300].map((weight) => [weight, 0.25]),
  );
  assert.deepEqual(draft.dependence.matrix[0], [1, -0.1, 0.3]);
  assert.ok(!changes.hasNewTerms);
  const more = paste(`${HOLDINGS}\nCash,$5,1%,1%`, before);
  assert.deepEqual(more.draft.dependence.matrix[3], [0, 0, 0, 1]);
  assert.match(more.notes[0], /no row for Cash/);
});

test("a yearly covariance keeps the returns and the horizon of holdings", () => {
  const draft = heldFor(paste(HOLDINGS).draft, 0.25);
  const volatilities = [0.2, 0.05, 0.15];
  const covariance = (scale) =>
    MATRIX.map((row, i) =>
      row.map((rho, j) => (rho * volatilities[i] * volatilities[j] * scale).toFixed(15)).join("\t"),
    ).join("\n");
  const expected = deriveModel(correlated(draft));
  for (const shown of [draft, reformed(draft, "mean-sd")]) {
    for (const [answer, scale] of [
      ["logs", 1],
      ["monthly", 1 / 12],
      ["horizon", 0.25],
    ]) {
      const pasted = pasteMatrix(shown, covariance(scale), answer);
      assert.deepEqual(
        pasted.terms.map(({ figures }) => figures[0]),
        [7, 3, 2],
      );
      assertClose(judge(pasted).sd, judge(correlated(draft)).sd, 1e-9);
      assertClose(deriveModel(pasted).sigma[0], expected.sigma[0], 1e-9);
    }
  }
  // Over one year, the variance of the total is wᵀCw for a covariance C of simple returns.
  const yearly = heldFor(pasteMatrix(draft, covariance(1), "values"), 1);
  const variance =
    120 ** 2 + 15 ** 2 + 15 ** 2 + 2 * (0.2 * 120 * 15 - 0.1 * 120 * 15 + 0.3 * 15 * 15);
  assertClose(judge(yearly).sd ** 2, variance, 1e-9);
});

test("a covariance of the logarithms keeps a stated mean, and one in dB is converted", () => {
  const costs = pasteMatrix(
    paste("Job,Mean,SD\nDig,10,2\nPour,20,3").draft,
    "0.04\t0\n0\t0.09",
    "logs",
  );
  assertClose(judge(costs).mean, 30, 1e-13);
  assertClose(deriveModel(costs).sigma[1], 0.3, 1e-12);
  const cells = paste("Cell,Mean (dBm),SD (dB)\nA,-90,1\nB,-95,1").draft;
  const { terms } = pasteMatrix(cells, "64\t12\n12\t36", "decibels");
  assert.deepEqual(
    terms.map(({ figures }) => figures),
    [
      [-90, 8],
      [-95, 6],
    ],
  );
});

test("a table sets the unit, also after one in another", () => {
  const pounds = use(paste("Task,Mean,SD\nDig,£10,£2\nPour,£20,£3"));
  assert.deepEqual(units.get(pounds), { unit: "money", currency: "£" });
  for (const names of [
    ["Dig", "Pour"],
    ["Plan", "Build"],
  ]) {
    const days = paste(`Task,Mean,SD\n${names[0]},4,1\n${names[1]},6,2`, pounds.problem);
    assert.deepEqual(units.get(use(days, pounds)), units.initial);
  }
});

test("thresholds and a layer's limit do not outlive the amounts that they suited", () => {
  const asking = (state) => answers.set(state, { x: 700, upTo: 900, limit: 350 });
  const shares = use(paste("Asset,Weight,Expected return,Volatility\nA,60%,7%,18%\nB,40%,3%,6%"));
  const others = use(paste("Task,Mean,SD\nDig,4,1", shares.problem), asking(shares));
  for (const state of [others, today.set(asking(shares), 1e7)]) {
    const { x, upTo, limit } = answers.get(state);
    assert.deepEqual([x, upTo, limit], [null, null, null]);
  }
});

test("a baseline stays beside a new table, unless it is in another unit or a worked example's", () => {
  const dollars = use(paste("Task,Mean,SD\nDig,$10,$2"));
  const kept = baseline.set(dollars, { problem: dollars.problem });
  const staysBeside = (text, state = kept) =>
    baseline.get(use(paste(text, state.problem), state)).problem !== null;
  assert.ok(staysBeside("Task,Mean,SD\nBuy,$12,$1"));
  assert.ok(staysBeside("Task,Mean,SD\nBuy,12,1"));
  assert.ok(!staysBeside("Task,Mean,SD\nDig,£12,£1"));
  assert.ok(!staysBeside("Cell,Mean (dB),SD (dB)\nNorth,-80,8"));
  assert.equal(baseline.get(described(kept, FIRST_PLAN, {})).problem, null);
  const example = display.set(kept, { preset: "gross-and-net" });
  assert.ok(staysBeside("Task,Mean,SD\nDig,$12,$1", example));
  assert.ok(!staysBeside("Task,Mean,SD\nBuy,$12,$1", example));
});

test("a plan that draws money out is asked whether it runs out", () => {
  const drawing = { kind: "withdrawal", years: 25, amount: 2000, growth: 0 };
  const retirement = { ...FIRST_PLAN, stages: [...FIRST_PLAN.stages, drawing] };
  const saving = described(initialState, FIRST_PLAN, {});
  assert.equal(answers.get(saving).question, "above");
  for (const state of [initialState, saving])
    assert.equal(answers.get(described(state, retirement, {})).question, "run-out");

  const solving = answers.set(described(saving, retirement, {}), { question: "withdrawal" });
  const edited = described(solving, { ...retirement, start: 1000 }, {});
  assert.equal(answers.get(edited).question, "withdrawal");
});

test("the inputs of a fine are its amount and its probability, however it was given", () => {
  for (const figures of ["P5,P95\nFine,10%,2500,2500", "Mean,SD\nFine,10%,2500,0"]) {
    const { problem } = use(paste(`Risk,Probability,${figures}`));
    const stated = inputsOf(problem).filter(({ isAssumed }) => !isAssumed);
    assert.deepEqual(
      stated.map(({ id, value }) => [id, value]),
      [
        ["amount", 2500],
        ["probability", 0.1],
      ],
    );
  }
});

test("holdings stay holdings when one of them is given by μ and σ", () => {
  const pasted = paste(HOLDINGS);
  const before = use(pasted);
  const draft = withTerm(reformed(before.problem, "mu-sigma", 2), 2, shownTerm);
  const after = use({ draft, changes: {} }, before);
  assert.deepEqual([badSideOf(after), today.get(after)], ["low", 1000]);
});

test("weights of 60% and 40% are shares of today's value", () => {
  const shares = use(
    paste("Asset,Weight,Expected return,Volatility\nShares,60%,7%,20%\nBonds,40%,3%,5%"),
  );
  const state = today.set(shares, 1e7);
  assert.deepEqual([state.model.weights, today.get(state)], [[6e6, 4e6], 1e7]);
  assert.deepEqual(today.set(state, null).model, shares.model);
  const amounts = today.set(today.set(use(paste(HOLDINGS)), 9000), 900);
  assert.deepEqual([amounts.model.weights, today.get(amounts)], [[600, 300, 100], 900]);
});

test("one correlation of the values gives the variance that it states", () => {
  const stating = (rho, ...terms) => ({
    kind: "terms",
    terms: terms.map((figures) => ({ form: "mean-sd", figures })),
    dependence: { kind: "equal", rho, of: "values" },
  });
  assertClose(judge(stating(0.3, [1, 2], [5, 1], [2, 3])).sd ** 2, 14 + 0.6 * (2 + 6 + 3), 1e-12);
  const many = judge({ ...stating(0.3, [1, 2]), copies: 10_000 });
  assertClose(many.sd ** 2, 4 * (1e4 + 0.3 * 1e4 * 9999), 1e-12);
  assert.match(
    judge(stating(0.99, [1, 2], [5, 1])).fault,
    /the correlation of Term 1 and Term 2 is 0\.99, but must be from/,
  );
});

test("Spearman's correlations are converted, and repaired on their own scale", () => {
  const draft = problemOfModel({ mu: 0, sigma: [1, 2, 3] });
  const equal = { ...draft, dependence: { kind: "equal", rho: 0.5, of: "ranks" } };
  assertClose(deriveModel(equal).rho, 2 * Math.sin(Math.PI / 12), 1e-14);
  const ofValues = { ...draft, dependence: shownDependence(shownOnScale(equal, "values")) };
  assertClose(shownDependence(shownOnScale(ofValues, "ranks")).matrix[2][0], 0.5, 1e-12);

  const ofRanks = (matrix) => ({ ...draft, dependence: { kind: "matrix", matrix, of: "ranks" } });
  const impossible = ofRanks([
    [1, 0.9, 0.9],
    [0.9, 1, -0.5],
    [0.9, -0.5, 1],
  ]);
  assert.equal(judge(impossible).isRepairable, true);
  const { values, changes } = repair(impossible);
  assert.deepEqual(changes.map(({ from }) => from).sort(), [-0.5, 0.9, 0.9]);
  assert.ok(judge(ofRanks(values)).mean > 0);
});

test("a fault names its term and its figure, and marks its row", () => {
  const draft = problemOfModel({ mu: 0, sigma: [1, 2] }, ["Pump", "Valve"]);
  const stating = (form, figures, more) => ({ form, figures, ...more });
  for (const [changes, fault] of [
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
    [stating("fixed", [-5]), /^Valve: amount is -5,/],
    [{ weight: Number.NaN }, /^Valve: weight needs a number/],
    [{ limit: Number.NaN }, /^Valve: limit needs a number/],
    [{ count: { family: "poisson", mean: -1 } }, /^Valve: frequency is -1,/],
    [{ count: 2.5 }, /^Valve: times is 2\.5,/],
  ]) {
    const verdict = judge(withTerm(draft, 1, (term) => ({ ...term, ...changes })));
    assert.match(verdict.fault, fault);
    assert.equal(verdict.row, 1);
  }
});

test("a register with a fine, a deductible and a limit comes back from its CSV file", () => {
  const terms = [
    { name: "Fine", form: "fixed", figures: [50_000], count: COUNTS[3] },
    {
      name: "Fire",
      form: "mean-sd",
      figures: [9000, 20_000],
      count: COUNTS[1],
      deductible: 500,
      limit: 40_000,
    },
    { name: "Theft", form: "mean-sd", figures: [800, 900], count: COUNTS[1], limit: 2000 },
  ];
  const register = { kind: "terms", terms };
  const { draft } = paste(toCsv(termsAsCells(register, "€")));
  assert.deepEqual(deriveModel(draft), deriveModel(register));
  assert.equal(draft.terms[0].form, "fixed");
  const correlated = { ...register, dependence: { kind: "equal", rho: 0.2 } };
  assert.match(judge(correlated).fault, /^Terms with a (limit|deductible) must be independent/);
});

test("a fine is met exactly, and counted terms take one correlation but no matrix", () => {
  const fine = { form: "fixed", figures: [50_000], count: COUNTS[3] };
  const sum = new LognormalSum(deriveModel({ kind: "terms", terms: [fine] }));
  assert.deepEqual(
    [49_999.99, 50_000].map((x) => sum.cdf(x).value),
    [0.75, 1],
  );

  const claims = { form: "mu-sigma", figures: [0, 1], count: COUNTS[1] };
  const sharing = (dependence) =>
    judge({ kind: "terms", terms: [claims, claims, claims], dependence });
  // With N Poisson of mean λ, the variance is λ·E[X²] + λ²·Cov(X₁, X₂).
  const variance = 7.5 * Math.exp(2) + 7.5 ** 2 * Math.E * Math.expm1(0.3);
  assertClose(sharing({ kind: "equal", rho: 0.3 }).sd ** 2, variance, 1e-12);
  assert.match(sharing({ kind: "matrix", matrix: MATRIX }).fault, /^Counted terms must be/);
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
