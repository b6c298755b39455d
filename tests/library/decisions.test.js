// The tornado, the baseline and the report's account of the inputs.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../www/lib/index.ts";
import { readLink, writeLink } from "../../www/state/link.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { problemOf, withProblem } from "../../www/state/problem/current.ts";
import { inputBinding, inputsOf } from "../../www/state/problem/inputs.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { baseline } from "../../www/state/slices/baseline.ts";
import { initialState } from "../../www/state/state.ts";
import { presets } from "../../www/views/answers/presets.ts";
import { changedInputs, inputTables } from "../../www/views/answers/report-inputs.ts";
import tornadoBar from "../../www/views/answers/tasks/tornado-bar.ts";
import tornadoOrder from "../../www/views/answers/tasks/tornado-order.ts";
import { keepingThresholds } from "../../www/views/answers/threshold.ts";
import { resultOf } from "../support/answers.js";
import { contextOf } from "../support/computed.js";

await init();

const preset = (id) => applyPreset(presets.find((each) => each.id === id));

const assertClose = (found, expected, tolerance = 1e-6) =>
  assert.ok(Math.abs(found / expected - 1) <= tolerance, `${found} is not ${expected}`);

function barOf(state, id) {
  const { used, answer } = resultOf(state);
  return tornadoBar({ state, used, centre: answer, id }, contextOf(state));
}

const oneTerm = (term, more = {}) =>
  withProblem(initialState, { kind: "terms", terms: [term], ...more });

/** A loss of median 100 that occurs with this probability. */
const risk = (p) =>
  oneTerm({ form: "gsd", figures: [100, 2], count: { family: "binomial", trials: 1, p } });

test("a bar's ends are the closed-form values at risk of one holding", () => {
  const holding = oneTerm({ form: "holding", figures: [7, 20], weight: 1000 }, { holdings: true });
  const state = answers.set(holding, { question: "value-at-risk" });
  const valueAtRisk = (value, growth, sigma) =>
    value * (1 - growth * Math.exp(-(sigma ** 2) / 2 - 2.3263478740408408 * sigma));
  for (const [id, down, up] of [
    ["volatility", valueAtRisk(1000, 1.07, 0.18), valueAtRisk(1000, 1.07, 0.22)],
    ["expectedReturn", valueAtRisk(1000, 1.06, 0.2), valueAtRisk(1000, 1.08, 0.2)],
    // The loss is measured from the holding's new value.
    ["weight", valueAtRisk(900, 1.07, 0.2), valueAtRisk(1100, 1.07, 0.2)],
  ]) {
    const bar = barOf(state, id);
    assertClose(bar.down.answer.value, down);
    assertClose(bar.up.answer.value, up);
    assertClose(bar.width, Math.abs(up - down), 1e-4);
  }
});

test("an open threshold stays put through the tornado", () => {
  const { answer } = resultOf(risk(0.2));
  const { down, up } = barOf(risk(0.2), "probability");
  assertClose(down.answer.value, 0.9 * answer.value);
  assertClose(up.answer.value, 1.1 * answer.value);
});

test("a step that makes the matrix impossible has a reason, and no bar", () => {
  const corr = [
    [1, 0.9, 0.9],
    [0.9, 1, 0.66],
    [0.9, 0.66, 1],
  ];
  const { down, up } = barOf({ ...initialState, model: { mu: 0, sigma: 0.3, corr } }, "rho-2-3");
  assert.deepEqual([down.change, down.answer.value, up.reason], [0, null, undefined]);
  assert.ok(down.reason.length > 10 && up.change > 0);
});

test("the tornado starts with the largest holding, and leaves no input out", () => {
  const state = preset("portfolio");
  const order = tornadoOrder(state);
  assert.match(order[0], /^(weight|volatility)-1$/);
  const ids = inputsOf(problemOf(state)).map(({ id }) => id);
  assert.deepEqual(order.toSorted(), ids.toSorted());
});

test("a baseline holds an open threshold, gives both answers, and survives a link", () => {
  const first = resultOf(risk(0.2));
  const kept = baseline.set(risk(0.2), { name: "No dike", problem: problemOf(risk(0.2)) });
  const changed = inputBinding("probability").set(kept, 0.1);
  const { used, rows, sentence, picture } = resultOf(readLink(writeLink(changed)));
  assert.equal(used.x, first.used.x);
  assertClose(rows[0].before.value, first.answer.value);
  assertClose(rows[0].exact.value, first.answer.value / 2);
  assertClose(rows[0].change.value, -first.answer.value / 2);
  assert.match(sentence[3], /“No dike” gives [\d.]+%, so the change is -[\d.]+ points/);
  assertClose(picture.before.curve.y[100], 2 * picture.curve.y[100]);
  assert.deepEqual(changedInputs(first.used, used), [["Probability", "0.2", "0.1"]]);
});

test("an edit keeps the threshold that was on show, and a new sum does not", () => {
  const { used } = resultOf(risk(0.2));
  const thresholdAfter = (change) => {
    let state = risk(0.2);
    const page = { update: (change) => (state = change(state)) };
    keepingThresholds(page, () => used).update(change);
    return answers.get(state).x;
  };
  assert.equal(
    thresholdAfter((state) => inputBinding("median").set(state, 50)),
    used.x,
  );
  assert.equal(
    thresholdAfter((state) => withProblem(state, problemOf(preset("project")))),
    null,
  );
});

test("the report holds every correlation of 14 terms, in tables that fit a page", () => {
  const places = [...Array(14).keys()];
  const entry = (i, j) => (i === j ? 1 : -(1 + i + j) / 1e4);
  const matrix = places.map((i) => places.map((j) => entry(i, j)));
  const terms = places.map(() => ({ form: "mu-sigma", figures: [0, 1] }));
  const problem = { kind: "terms", terms, dependence: { kind: "matrix", matrix } };
  const [, ...blocks] = inputTables({ ...resultOf(initialState).used, problem });
  let count = 0;
  for (const { headings, rows } of blocks) {
    for (const [name, ...cells] of rows) {
      assert.ok(cells.join("  ").length <= 70);
      for (const [column, cell] of cells.entries()) {
        if (cell === "") continue;
        assert.equal(Number(cell), entry(Number.parseInt(name, 10) - 1, headings[column + 1] - 1));
        count++;
      }
    }
  }
  assert.equal(count, (14 * 15) / 2);
});
