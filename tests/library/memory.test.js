// Nobody has to call free(), and nothing that happens inside the engine breaks the library.

import assert from "node:assert/strict";
import { test } from "node:test";
import { heapBytes } from "../../www/generated/engine/engine.js";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { engine } from "../../www/lib/runtime/engine.ts";

await init();

test("memory is flat in a loop that never yields or frees", () => {
  const first = new LognormalSum({ n: 1, mu: 0.3, sigma: 1 });
  const before = first.quantile(0.9);
  const churn = () => {
    for (let i = 0; i < 3000; i++) new LognormalSum({ n: 1, mu: i / 3000, sigma: 1 }).pdf(1);
    return heapBytes();
  };
  assert.equal(churn(), churn());
  assert.deepEqual(first.quantile(0.9), before);
});

test("large sums are evicted by their size", () => {
  const mu = Float64Array.from({ length: 2000 }, (_, i) => i / 2000);
  for (let i = 0; i < 600; i++) new LognormalSum({ mu, sigma: 1 });
  assert.ok(heapBytes() < 20 * 2 ** 20, `${heapBytes()} bytes are in use`);
});

test("refusals leak nothing", () => {
  const sum = new LognormalSum({ n: 1, mu: 0, sigma: 1 });
  const refuse = () => {
    for (let i = 0; i < 200; i++) {
      assert.throws(() => new LognormalSum({ mu: [0, 0], sigma: [1, -1] }));
      assert.throws(() => sum.quantile([0.5, 2]));
    }
    return heapBytes();
  };
  assert.equal(refuse(), refuse());
});

test("after a trap the engine restarts, and existing sums give the same answers", () => {
  const sum = new LognormalSum({ n: 1, mu: 0, sigma: 2 });
  const before = sum.sf(3);
  const trap = () => {
    throw new WebAssembly.RuntimeError("unreachable");
  };
  assert.throws(() => engine.call(trap), { name: "Error", message: /could not finish/ });
  assert.ok(heapBytes() < 1000);
  assert.deepEqual(sum.sf(3), before);
});
