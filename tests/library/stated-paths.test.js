// Plans and averages as problems of the page: their models, inputs, links and faults.

import assert from "node:assert/strict";
import { test } from "node:test";
import { FIRST_AVERAGE, FIRST_PLAN } from "../../www/editor/draft.ts";
import { judge } from "../../www/editor/verdict.ts";
import { init } from "../../www/lib/index.ts";
import { readLink, writeLink } from "../../www/state/link.ts";
import { withProblem } from "../../www/state/problem/current.ts";
import { deriveModel } from "../../www/state/problem/derive.ts";
import { inputBinding, inputsOf, withInput } from "../../www/state/problem/inputs.ts";
import { withStage } from "../../www/state/problem/paths.ts";
import { readSavedFile, writeSavedFile } from "../../www/state/saved-file.ts";
import { initialState } from "../../www/state/state.ts";
import { assertClose } from "../support/editor.js";

await init();

const DRAWING = { kind: "withdrawal", years: 25, amount: 2000, growth: 2 };
const LIFETIME = { ...FIRST_PLAN, start: 10_000, stages: [...FIRST_PLAN.stages, DRAWING] };

test("a plan's mean is its future value, and an average's is its mean forward price", () => {
  const monthly = 1.06 ** (1 / 12);
  const annuity = (500 * monthly * (1.06 ** 30 - 1)) / (monthly - 1);
  assertClose(judge(FIRST_PLAN).mean, annuity, 1e-12);
  const drawing = {
    ...FIRST_PLAN,
    start: 1000,
    perYear: 1,
    stages: [{ ...DRAWING, years: 2, amount: 100 }],
  };
  assertClose(judge(drawing).mean, (900 * 1.06 - 102) * 1.06, 1e-12);
  const average = { ...FIRST_AVERAGE, dividendYield: 1, maturity: 2, dates: 2 };
  assertClose(judge(average).mean, 50 * (Math.exp(0.04) + Math.exp(0.08)), 1e-12);
});

test("each has a short link and a saved file, which open as the same state", () => {
  for (const problem of [LIFETIME, { ...FIRST_AVERAGE, dates: 2000 }]) {
    const state = withProblem(initialState, problem);
    const link = writeLink(state);
    assert.ok(link.length < 250, link);
    assert.deepEqual(readLink(link), state);
    assert.deepEqual(
      readSavedFile(new TextEncoder().encode(writeSavedFile({ state }))).state,
      state,
    );
  }
});

test("each input moves alone and comes back, and its steps and its track's ends are possible", () => {
  for (const problem of [LIFETIME, FIRST_AVERAGE]) {
    const state = withProblem(initialState, problem);
    for (const { id, value, moved, track } of inputsOf(problem)) {
      const there = inputBinding(id).set(state, moved[1]);
      assert.notDeepEqual(there.model, state.model, id);
      const differing = inputsOf(there.problem).filter(
        (input) => input.value !== inputBinding(input.id).get(state),
      );
      assert.deepEqual(
        differing.map((input) => input.id),
        [id],
      );
      assert.deepEqual(inputBinding(id).set(there, value), state);
      for (const end of [moved[0], track.min, track.max])
        assert.ok(deriveModel(withInput(problem, id, end)).brownian, `${id} at ${end}`);
    }
  }
});

test("an average's volatility leaves its forward price alone", () => {
  assertClose(
    judge(withInput(FIRST_AVERAGE, "volatility", 60)).mean,
    judge(FIRST_AVERAGE).mean,
    1e-13,
  );
});

test("a fault is named in the words of the form", () => {
  for (const [problem, fault] of [
    [{ ...LIFETIME, start: Number.NaN }, /^Starting sum needs a number/],
    [{ ...LIFETIME, volatility: -5 }, /^Volatility, as a fraction, is -0\.05/],
    [{ ...LIFETIME, perYear: 52 }, /at most 2,000 payments.* makes 2,860/],
    [{ ...LIFETIME, stages: LIFETIME.stages.toReversed() }, /^Saving: a deposit may not follow/],
    [withStage(LIFETIME, 1, { amount: -5 }), /^Drawing: the amount is -5/],
    [
      withStage(LIFETIME, 1, { years: 0.3 }),
      /^Drawing: years is 0\.3, but must be a whole number of periods/,
    ],
    [{ ...FIRST_AVERAGE, spot: 0 }, /^Spot price is 0/],
    [{ ...FIRST_AVERAGE, dates: 1e9 }, /^The number of dates is/],
    [{ ...FIRST_AVERAGE, maturity: 0 }, /^The maturity is 0/],
  ])
    assert.match(judge(problem).fault, fault);
});
