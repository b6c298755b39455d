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

function resultOf(state, job = {}) {
  const steps = compute(
    state,
    new Context({ state, modelId: JSON.stringify(state.model), windows: {}, ...job }),
  );
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

test("the errors are the same whatever window is zoomed or held", () => {
  const state = { ...initialState, model: { n: 30, mu: 0, sigma: 1, rho: 0.1 } };
  const shares = (job) => resultOf(state, job).estimates.map(({ miss }) => miss.share);
  const whole = shares();
  for (const isHeld of [false, true])
    assert.deepEqual(shares({ windows: { compare: [0, 1] }, isHeld }), whole);
  const { x, range } = resultOf(state, { windows: { compare: [0, 13] }, isHeld: true });
  assert.equal(x.at(-1), range[1], "a held window leaves out the rest of the curve");
});

test("a lopsided sum's plot holds its mass, and no note contradicts the table", () => {
  const model = { n: 4, mu: 0, sigma: 3, rho: 0.1 };
  for (const laguerreOrder of [3, 18]) {
    const state = settings.set({ ...initialState, model }, { laguerreOrder });
    const { range, estimates } = resultOf(state);
    const [below, within] = new LognormalSum(model).cdf(range).value;
    assert.ok(within - below > 0.999);
    for (const { notes, miss } of estimates) {
      assert.doesNotMatch(notes.join(), /times the exact peak/);
      assert.ok(miss.share > 0.25 || !/strays/.test(notes.join()));
    }
  }
});

test("claims at their limit are stems and not bars, and fixed amounts have no density", () => {
  const capped = resultOf({ ...initialState, model: { n: 1, mu: 0, sigma: 1, limit: 1 } });
  assert.equal(capped.atoms.length, 1);
  assert.ok(capped.atoms[0].at === 1 && Math.abs(capped.atoms[0].mass - 0.5) < 1e-12);
  const { total, counts } = capped.draws.tallies.at(-1);
  assert.ok(Math.abs(counts.reduce((all, count) => all + count) / total - 0.5) < 0.01);

  const count = { family: "poisson", mean: 2 };
  const fixed = resultOf({ ...initialState, model: { n: 1, mu: 0, sigma: 0, count } });
  assert.ok(fixed.isDiscrete);
  assert.ok(Math.abs(fixed.atoms.find(({ at }) => at === 3).mass - (8 / 6) * Math.exp(-2)) < 1e-12);
});
