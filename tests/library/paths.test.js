import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  init,
  LognormalSum,
  largestWithdrawal,
  leastDeposit,
  modelOfAverage,
  modelOfPlan,
  optionPrices,
  planOverTime,
} from "../../www/lib/index.ts";
import { readLink, writeLink } from "../../www/state/link.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { inputBinding } from "../../www/state/problem/inputs.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { kindOf } from "../../www/views/answers/kinds.ts";
import { presets } from "../../www/views/answers/presets.ts";
import { resultOf } from "../support/answers.js";

await init();

const reference = (name) =>
  JSON.parse(readFileSync(new URL(`../reference/${name}.json`, import.meta.url), "utf8"));
const plans = Object.fromEntries(reference("plans").map((each) => [each.name, each]));
const preset = (id) => applyPreset(presets.find((each) => each.id === id));

function assertClose(ours, truth, relative) {
  assert.ok(Math.abs(ours - truth) <= relative * Math.abs(truth), `${ours} is not ${truth}`);
}

test("a plan's model has a term for each payment, and no matrix", () => {
  const { plan, points, runOut } = plans["saving-then-drawing"];
  const model = modelOfPlan(plan);
  assert.deepEqual(Object.keys(model).sort(), ["brownian", "mu", "sigma", "weights"]);
  const sum = new LognormalSum(model);
  for (const { x, cdf } of points) assertClose(sum.cdf(x).value, cdf, 1e-9);
  const course = planOverTime(plan, [0.1, 0.5]);
  assert.equal(course.years.length, 65);
  assertClose(course.runOut[runOut.year - 1], runOut.chance, 1e-9);
  assert.equal(course.quantiles[0].at(-1), 0);
  assertClose(course.quantiles[1].at(-1), sum.quantile(0.5).value, 1e-9);
});

test("payments are solved for as sizes", () => {
  const goal = { stage: 0, goal: 500_000, confidence: 0.9 };
  assert.equal(Math.round(leastDeposit(plans.saving.plan, goal).value), 1204);
  const { plan, points } = plans.drawing;
  const confidence = 1 - points[0].cdf;
  assertClose(largestWithdrawal(plan, { stage: 0, confidence }).value, 2000, 1e-8);
});

test("a monthly average matches its model with a matrix", () => {
  const { points } = reference("exact").find(({ name }) => name === "monthly-average");
  const times = Float64Array.from({ length: 12 }, (_, month) => (month + 1) / 12);
  const average = { spot: 100, rate: 0.05, dividendYield: 0.01, volatility: 0.3, times };
  const sum = new LognormalSum(modelOfAverage(average));
  for (const { x, cdf, stopLoss } of points) {
    assertClose(sum.cdf(x).value, cdf, 1e-9);
    assertClose(optionPrices(average, x).call.value, Math.exp(-0.05) * stopLoss, 1e-9);
  }
});

test("bad plans and averages are refused by name", () => {
  const { plan } = plans.saving;
  const long = [{ years: 200, payment: 1 }];
  assert.throws(() => modelOfPlan({ ...plan, stages: long }), { kind: "limit", field: "stages" });
  assert.throws(() => modelOfPlan({ ...plan, fee: 0.01 }), { field: "fee" });
  assert.throws(() => planOverTime({ ...plan, perYear: 0.5 }, [0.5]), { field: "perYear" });
  const average = { spot: 100, rate: 0, volatility: 0.2, times: [1, -1] };
  assert.throws(() => modelOfAverage(average), { field: "times", index: 1 });
});

test("the worked examples give the library's answers, from short links", () => {
  const saving = preset("savings-plan");
  assertClose(resultOf(saving).answer.value, 1 - plans.saving.points[1].cdf, 1e-9);
  const { sentence } = resultOf(answers.set(saving, { question: "deposit" }));
  assert.match(
    sentence.join(""),
    /90% chance to have \$500,000 after 30 years, deposit \$1,204 a month/,
  );
  const retirement = preset("retirement");
  assertClose(resultOf(retirement).answer.value, plans["saving-then-drawing"].points[0].cdf, 1e-9);
  for (const state of [saving, retirement, preset("asian-option")]) {
    const link = writeLink(state);
    assert.ok(link.length < 500, link);
    assert.deepEqual(readLink(link).model, state.model);
  }
});

test("vega is what the volatility's slider does to the price", () => {
  const option = preset("asian-option");
  const price = (volatility) =>
    resultOf(inputBinding("volatility").set(option, volatility)).answer.value;
  const vega = resultOf(answers.set(option, { question: "vega" })).answer.value;
  assertClose(vega, (price(30.1) - price(29.9)) / 0.2, 1e-5);
});

test("a plan's pictures hold finite numbers at the ends of its sliders", () => {
  const edits = [
    ["volatility", 0],
    ["volatility", 1],
    ["volatility", 60],
    ["expectedReturn", -20],
    ["amount-1", 0],
    ["amount-2", 0],
    ["amount-2", 1e6],
    ["years-1", 1],
  ];
  for (const [id, value] of edits) {
    const { used, ownPictures, answer } = resultOf(
      inputBinding(id).set(preset("retirement"), value),
    );
    assert.ok(answer.value >= 0 && answer.value <= 1, `${id} = ${value}: ${answer.reason}`);
    for (const { plot } of kindOf(used.problem).pictures.figures) {
      const { series, y } = plot(ownPictures, used);
      const numbers = series.flatMap((each) => [...each.x, ...each.y, ...(each.low ?? [])]);
      assert.ok(numbers.every(Number.isFinite) && y.max > 0, `${id} = ${value}`);
    }
  }
});
