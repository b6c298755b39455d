// What the library does with its arguments, good and bad, before and after the engine sees them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, LognormalSum } from "../../www/lib/index.ts";

const ONE_TERM = { n: 1, mu: 0, sigma: 1 };

assert.throws(() => new LognormalSum(ONE_TERM), /await init\(\)/);
await assert.rejects(init({ engine: new Uint8Array(8) }), /could not start/);
await Promise.all([init(), init()]);

function assertRefused(action, message) {
  assert.throws(action, (error) => {
    assert.equal(error.constructor, Error);
    assert.match(error.message, message);
    return true;
  });
}

test("a number gives numbers, and any list gives typed arrays", () => {
  const sum = new LognormalSum(ONE_TERM);
  const single = sum.cdf(Math.E);
  assert.ok(Math.abs(single.value - 0.8413447460685429) <= single.error);
  assert.equal(single.converged, true);
  assert.equal(single.route, "rank-one");
  for (const points of [[1, 2], Float64Array.of(1, 2), Float32Array.of(1, 2), Int8Array.of(1, 2)]) {
    const { value, error } = sum.pdf(points);
    assert.deepEqual(value, Float64Array.of(sum.pdf(1).value, sum.pdf(2).value));
    assert.deepEqual(error, Float64Array.of(sum.pdf(1).error, sum.pdf(2).error));
    assert.deepEqual([...points], [1, 2]);
  }
  assert.equal(sum.pdf([]).value.length, 0);
});

test("each method reaches the quantity of its name", () => {
  const sum = new LognormalSum(ONE_TERM);
  const [above1, mean] = [0.8413447460685429, Math.exp(0.5)];
  const expected = {
    pdf: [1, 1 / Math.sqrt(2 * Math.PI)],
    sf: [Math.E, 1 - above1],
    logPdf: [1, -0.5 * Math.log(2 * Math.PI)],
    logCdf: [Math.E, Math.log(above1)],
    logSf: [Math.E, Math.log(1 - above1)],
    quantile: [above1, Math.E],
    upperQuantile: [above1, 1 / Math.E],
    stopLoss: [1, mean * above1 - 0.5],
    lowerTailMean: [0.5, 2 * mean * (1 - above1)],
    upperTailMean: [0.5, 2 * mean * above1],
  };
  for (const [name, [point, value]] of Object.entries(expected)) {
    assert.ok(Math.abs(sum[name](point).value / value - 1) < 1e-10, name);
  }
  assert.ok(Math.abs(sum.variance / (Math.E * (Math.E - 1)) - 1) < 1e-14);
  assert.deepEqual(sum.tailConstants(), { left: 0.5, right: 0.5 });
  assert.deepEqual(sum.draws(3, { seed: 7 }), sum.draws(3, { seed: 7 }));
  assert.notDeepEqual(sum.draws(3, { seed: 7 }), sum.draws(3, { seed: 2 ** 32 + 7 }));
});

test("a bad model is refused by field and value", () => {
  const cases = [
    [undefined, /the model is undefined/],
    [[1], /the model is a list/],
    [{ ...ONE_TERM, sigmaa: 2 }, /unknown field "sigmaa".* 2; .*sigma/],
    [JSON.parse('{"__proto__": {}, "n": 1}'), /unknown field "__proto__"/],
    [{ ...ONE_TERM, n: 2.5 }, /n is 2.5, .*whole number/],
    [{ ...ONE_TERM, n: 2 ** 32 + 1 }, /n is 4294967297, .*1000000/],
    [{ ...ONE_TERM, mu: "0" }, /mu is "0", .*number/],
    [{ ...ONE_TERM, mu: Number.NaN }, /mu is NaN/],
    [{ ...ONE_TERM, rho: null }, /rho is null/],
    [{ mu: [0, null], sigma: 1 }, /mu\[1\] is null/],
    [{ mu: new BigInt64Array(1), sigma: 1 }, /mu\[0\] is 0n/],
    [{ mu: [0, 0], sigma: [1, -1] }, /sigma\[1\] is -1/],
    [{ mu: [0, 0], sigma: [1, 1, 1] }, /sigma is a list of length 3/],
    [{ mu: new Array(4e9), sigma: 1 }, /mu is a list of length 4000000000, .*1000000/],
    [{ mu: 0, sigma: 1, corr: new Array(1e6) }, /corr is a list of length 1000000, .*2000/],
    [{ mu: 0, sigma: 1, corr: [1, 0] }, /corr\[0\] is 1/],
    [{ mu: 0, cov: [[1, "x"]] }, /cov\[0\]\[1\] is "x"/],
    [{ ...ONE_TERM, rho: 0, corr: [[1]] }, /corr .*rho/],
    [{ ...ONE_TERM, copula: { family: "joe" } }, /copula.family is "joe", .*clayton/],
    [{ ...ONE_TERM, copula: { family: "frank", alpha: 1 } }, /"alpha" in copula/],
  ];
  for (const [model, message] of cases) assertRefused(() => new LognormalSum(model), message);
});

test("bad options and points are refused, and the sum goes on working", () => {
  assertRefused(() => new LognormalSum(ONE_TERM, { tol: 1 }), /"tol" in the options/);
  assertRefused(() => new LognormalSum(ONE_TERM, { tolerance: -1 }), /tolerance is -1/);
  assertRefused(() => new LognormalSum(ONE_TERM, { seed: 0.5 }), /seed is 0.5/);
  const sum = new LognormalSum(ONE_TERM);
  assertRefused(() => sum.pdf(), /x is undefined/);
  assertRefused(() => sum.pdf("3"), /x is "3"/);
  assertRefused(() => sum.cdf([1, Number.NaN]), /x is NaN/);
  assertRefused(() => sum.quantile(1.5), /p is 1.5/);
  assertRefused(() => sum.draws(1e12), /count is 1000000000000/);
  assert.equal(sum.cdf(1).value, 0.5);
});

test("changing a model afterwards does not change the sum", () => {
  const model = { mu: Float64Array.of(0), sigma: [1] };
  const sum = new LognormalSum(model);
  model.mu[0] = 5;
  model.sigma[0] = 5;
  sum.free();
  assert.deepEqual(sum.pdf(2), new LognormalSum(ONE_TERM).pdf(2));
});
