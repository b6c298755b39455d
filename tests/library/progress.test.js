import assert from "node:assert/strict";
import { test } from "node:test";
import { Context } from "../../www/compute/context.ts";
import { Progress } from "../../www/compute/progress.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { initialState } from "../../www/state/state.ts";

await init();

test("the bar advances within each long question, for the job that asks it", (t) => {
  // A clock that leaps makes every report due.
  let now = 0;
  t.mock.method(performance, "now", () => (now += 1000));
  const model = { mu: Array.from({ length: 200 }, (_, index) => index / 200), sigma: 1 };
  const job = { state: { ...initialState, model }, modelId: 1, windows: {}, quick: false };
  const { sum } = new Context(job, () => {}, new Progress(() => assert.fail("that job is over")));

  const shown = [];
  const progress = new Progress((fraction) => shown.push(fraction));
  assert.equal(new Context(job, () => {}, progress).sum, sum);
  sum.cdf(sum.mean);
  const afterBody = shown.at(-1);
  assert.ok(new Set(shown).size >= 5 && afterBody > 0.4, `the bar showed ${shown}`);
  progress.step(0.1);
  sum.logCdf(sum.mean / 20);
  assert.ok(shown.at(-1) > afterBody && shown.at(-1) < 1, `the bar showed ${shown}`);
  assert.deepEqual(
    shown,
    shown.toSorted((a, b) => a - b),
  );
});

test("long draws can be stopped, and do not depend on where they pause", () => {
  const model = { n: 1000, mu: 0, sigma: 1 };
  const onProgress = () => {
    throw new Error("enough");
  };
  assert.throws(() => new LognormalSum(model, { onProgress }).draws(100_000), /enough/);
  const draws = new LognormalSum(model).draws(2000, { seed: 1 });
  assert.equal(new Set(draws).size, 2000);
  assert.deepEqual(new LognormalSum(model).draws(1200, { seed: 1 }), draws.slice(0, 1200));
});
