// The limits that the page's state holds are the engine's own.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { MAX_LISTED_TERMS, readModel } from "../../www/state/model.ts";
import { MAX_ORDER } from "../../www/state/settings.ts";

await init();

test("the state lists as many different terms as the engine takes", () => {
  const model = (length) => ({
    mu: Array.from({ length }, (_, index) => index / length),
    sigma: 1,
  });
  assert.ok(new LognormalSum(readModel(model(MAX_LISTED_TERMS), "model")).mean > 0);
  assert.throws(() => new LognormalSum(model(MAX_LISTED_TERMS + 1)), { kind: "limit" });
  assert.throws(() => readModel(model(MAX_LISTED_TERMS + 1), "model"), /model\.mu/);
});

test("the state's highest order is the engine's", () => {
  const sum = new LognormalSum({ n: 1, mu: 0, sigma: 1 });
  const fit = (order) => sum.approximate({ method: "hermite", order, automatic: "paper" });
  assert.equal(fit(MAX_ORDER).parameters.order, MAX_ORDER);
  assert.throws(() => fit(MAX_ORDER + 1), { field: "order" });
});
