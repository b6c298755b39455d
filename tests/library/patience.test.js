import assert from "node:assert/strict";
import { test } from "node:test";
import { watchedSum, withinSeconds } from "../../www/compute/context.ts";
import { init } from "../../www/lib/index.ts";

await init();

test("work that outlasts the page's patience is given up, and can be asked for again", () => {
  const sum = watchedSum({ mu: Array.from({ length: 300 }, (_, i) => i / 300), sigma: 1 });
  assert.throws(() => withinSeconds(0, "too slow", () => sum.cdf(800)), /too slow/);
  assert.ok(sum.cdf(800).converged);
});
