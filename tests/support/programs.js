// States for which the page writes programs, and what those must print in every language.

import assert from "node:assert/strict";
import programs from "../../www/editor/tasks/code.ts";
import { init } from "../../www/lib/index.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { problemOf } from "../../www/state/problem/current.ts";
import { inputBinding } from "../../www/state/problem/inputs.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { baseline } from "../../www/state/slices/baseline.ts";
import { initialState } from "../../www/state/state.ts";
import { presets } from "../../www/views/answers/presets.ts";
import { SUM_QUESTIONS } from "../../www/views/answers/sum-questions.ts";
import { resultOf } from "./answers.js";
import { contextOf } from "./computed.js";

await init();

const NAMES = ["=SUM(A1) <b>x</b>", '*/ "\\\nthrow 1; \u2028throw 2; \r\u202e </script> \ud800'];

const preset = (id) => applyPreset(presets.find((each) => each.id === id));

const shortPlan = answers.set(inputBinding("years-1").set(preset("savings-plan"), 2), {
  x: 13_000,
});

const mitigated = (state) =>
  inputBinding("volatility-1").set(
    baseline.set(state, { name: NAMES[0], problem: problemOf(state) }),
    15,
  );

/** Each question, each way to write an answer, and each field of a model is in one of them. */
export const STATES = [
  initialState,
  ...Object.keys(SUM_QUESTIONS).map((question) =>
    answers.set(preset("project"), { question, discount: 0.95 }),
  ),
  preset("interference"),
  preset("gross-and-net"),
  ...["deposit", "below-mean"].map((question) => answers.set(shortPlan, { question })),
  answers.set(
    inputBinding("years-1").set(inputBinding("years-2").set(preset("retirement"), 2), 2),
    { question: "withdrawal" },
  ),
  preset("asian-option"),
  {
    model: {
      mu: [0, 1],
      sigma: [0.5, 0],
      count: { family: "poisson", mean: 2 },
      deductible: [0.5, null],
      limit: 2,
    },
  },
  { model: { mu: 0, sigma: 0.5, count: { family: "poisson", mean: 2 }, rho: 0.3 } },
  answers.set(preset("interference"), { question: "percentile" }),
  mitigated(answers.set(preset("crack-spread"), { question: "value-at-risk" })),
  answers.set({ ...initialState, model: { n: 1, mu: 0, sigma: 0.1 } }, { x: 1000 }),
  {
    model: {
      mu: [0, -1],
      cov: [
        [1, -0.25],
        [-0.25, 0.5],
      ],
      weights: [1e21, 2e21],
      shift: -3,
    },
    names: NAMES,
  },
  {
    model: {
      mu: 1e-7,
      sigma: 1,
      corr: [
        [1, 0.5],
        [0.5, 1],
      ],
      weights: 2,
    },
  },
  { model: { n: 1, mu: 0, sigma: 1, rho: 0 } },
  { model: { n: 2, mu: 0, sigma: 0.5, copula: { family: "clayton", theta: 2 } } },
  { model: { n: 2, mu: 0, sigma: 0.5, copula: { family: "gumbel", tau: 0.25 } } },
  answers.set(
    { ...initialState, model: { n: 3, mu: 0, sigma: 0.2, neighbours: -0.5 } },
    { question: "value-at-risk", confidence: 95, bad: "low", today: 3 },
  ),
  answers.set(
    { ...initialState, model: { mu: 0, sigma: 0.5, count: { family: "poisson", mean: 3 } } },
    { question: "value-at-risk", confidence: 95, bad: "high", today: -1 },
  ),
  { model: { mu: [0, 1], sigma: 0.5, count: [2, { family: "binomial", trials: 3, p: 0.5 }] } },
].map((state) => ({ ...initialState, ...state }));

export const programsOf = (state) => programs(state, contextOf(state));

/** A line that a program prints: its label, the answer, the answer's unit, and its error. */
const LINE = /^(.+): (-?[\d.]+(?:e[+-]?\d+)?)( dB)? ± (\S+)/;

/** The lines must be the rows of the page's table, with the question that is asked first. */
function assertRows(output, { rows, used }, column) {
  const lines = output.split(/\r?\n/).flatMap((line) => (LINE.test(line) ? [LINE.exec(line)] : []));
  const isAsked = (row) => Number(row.question === used.question);
  const expected = rows.toSorted((first, second) => isAsked(second) - isAsked(first));
  assert.equal(lines.length, expected.length, output);
  for (const [index, row] of expected.entries()) {
    const [, label, printed, unit] = lines[index];
    const { value, show } = row[column];
    const message = `${row.label.show} is ${value} on the page, but the program printed\n${output}`;
    assert.ok(label.startsWith(row.label.show.replaceAll("\u00a0", " ")), message);
    assert.equal(unit !== undefined, show.endsWith(" dB"), message);
    // A probability that is too small for a float is text on the page, and a logarithm in a program.
    const [mantissa, exponent] = String(value).split("e");
    const onPage = typeof value === "string" ? Math.log(mantissa) + exponent * Math.LN10 : value;
    assert.ok(Math.abs(printed - onPage) <= 1e-7 * Math.abs(onPage), message);
  }
}

export function assertPrints(output, state) {
  const result = resultOf(state);
  const [now, before] = output.split("The baseline, ");
  assertRows(now, result, "exact");
  assert.equal(before !== undefined, result.baseline !== undefined, output);
  if (before) assertRows(before, result, "before");
}
