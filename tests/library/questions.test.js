import assert from "node:assert/strict";
import { test } from "node:test";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { plottedDensity, significantDigits } from "../../www/lib/unstable/sum.ts";

await init();

const LONG = { mu: Array.from({ length: 80 }, (_, index) => index / 80), sigma: 0.5 };

test("progress rises, and an error from the listener stops the question but not the sum", () => {
  const heard = [];
  // The library takes a RangeError from the engine for a stack overflow, but must pass this one on.
  let refusal = new RangeError("enough");
  const sum = new LognormalSum(LONG, {
    onProgress(fraction) {
      if (refusal) throw refusal;
      heard.push(fraction);
    },
  });
  assert.throws(
    () => sum.cdf(70),
    (error) => error === refusal,
  );
  refusal = undefined;
  assert.deepEqual(sum.cdf(70), new LognormalSum(LONG).cdf(70));
  assert.ok(heard.length > 2 && heard[0] > 0 && heard.at(-1) < 1);
  assert.deepEqual(heard, heard.toSorted());
});

test("a listener that uses the library is refused, and nothing breaks", () => {
  const sum = new LognormalSum(LONG, { onProgress: () => sum.cdf(1) });
  assert.throws(() => sum.cdf(70), /within onProgress/);
  assert.equal(new LognormalSum({ n: 1, mu: 0, sigma: 1 }).cdf(1).value, 0.5);
});

test("errors carry their kind, field and index, from the readers and from the engine", () => {
  const opposed = [
    [1, 2],
    [2, 1],
  ];
  for (const [model, data] of [
    [{ sigma: [1, -1] }, { kind: "invalid", field: "sigma", index: 1 }],
    [{ sigma: [1, "1"] }, { kind: "invalid", field: "sigma", index: 1 }],
    [{ sigma: [11] }, { kind: "limit", field: "sigma", index: 0 }],
    [
      { sigma: 1, n: 2e6 },
      { kind: "limit", field: "n" },
    ],
    [
      { sigma: 1, corr: opposed },
      { kind: "invalid", field: "corr", index: 1, column: 0 },
    ],
    [
      { sigma: 1, count: [1, 1.5] },
      { kind: "invalid", field: "count", index: 1 },
    ],
    [
      { sigma: 1, n: 1, colour: 1 },
      { kind: "invalid", field: "colour" },
    ],
  ]) {
    assert.throws(() => new LognormalSum({ mu: 0, ...model }), data);
  }
  const shifted = new LognormalSum({ n: 2, mu: 0, sigma: 1, shift: -1 });
  assert.throws(() => shifted.logMoments(), { kind: "not-applicable" });
});

test("contributions and the shift add up to the tail's mean", () => {
  const sum = new LognormalSum({ mu: [0, 1, 0], sigma: [1, 0.3, 0], shift: 2 });
  const { value, error, converged } = sum.upperContributions(0.01);
  assert.ok(converged && error.every((bound) => bound < 1e-7));
  assert.equal(value[2], 1);
  assert.ok(Math.abs(2 + value[0] + value[1] + value[2] - sum.upperTailMean(0.01).value) < 1e-12);
  assert.ok(value[0] > value[1] && sum.lowerContributions(0.01).value[0] < 1);
});

test("a plotted density is the exact one, and 0 at a pole", () => {
  const sum = new LognormalSum({ n: 2, mu: 0, sigma: 1, rho: -1 });
  assert.deepEqual([...plottedDensity(sum, [0, 2, 3]).value], [0, 0, sum.pdf(3).value]);
  assert.deepEqual([significantDigits(1234.5, 0.4), significantDigits(1, 3)], [4, 0]);
});

test("a path of 2,000 steps is planned, also when two of its dates fall together", () => {
  for (const date of [(step) => step + 1, (step) => Math.max(2, step + 1)]) {
    const row = (_, i) =>
      Float64Array.from({ length: 2000 }, (_, j) => 1e-4 * date(Math.min(i, j)));
    const cov = Array.from({ length: 2000 }, row);
    assert.equal(new LognormalSum({ mu: 0, cov }).route, "brownian");
  }
});
