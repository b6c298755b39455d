import assert from "node:assert/strict";
import { test } from "node:test";
import { Context } from "../../www/compute/context.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { settings } from "../../www/state/settings.ts";
import { initialState } from "../../www/state/state.ts";
import { formatPowerOfTen } from "../../www/state/text.ts";
import { toCsv } from "../../www/ui/download.ts";
import compute from "../../www/views/compare/compute.ts";

await init();

function run(changes) {
  const state = settings.set(initialState, { coefficients: "simulated", ...changes });
  for (const _fraction of compute(state, new Context({ state, modelId: 1, windows: {} })));
}

test("moving K or θ fits one estimator again, to the same sum", (t) => {
  run({});
  const [pdf, approximate] = ["pdf", "approximate"].map(
    (name) => t.mock.method(LognormalSum.prototype, name).mock,
  );
  run({ hermiteOrder: 5 });
  run({ hermiteOrder: 5, theta: 2 });
  assert.equal(pdf.callCount(), 0);
  assert.deepEqual(
    approximate.calls.map((call) => call.arguments[0].method),
    ["hermite", "laguerre"],
  );
  assert.equal(approximate.calls[0].this, approximate.calls[1].this);
});

test("text in a CSV file stays text, and numbers stay numbers", () => {
  const row = ["=SUM(A1)", "-2+3", 'a,"b"', "1.5e-400", -2, Number.NaN, null];
  assert.equal(toCsv([row]), `'=SUM(A1),'-2+3,"a,""b""",1.5e-400,-2,,\r\n`);
});

test("powers of ten are written beyond the range of a float", () => {
  assert.deepEqual(
    [-400.5, -400.000001, -2].map((power) => formatPowerOfTen(power)),
    ["3.162e-401", "1e-400", "0.01"],
  );
});
