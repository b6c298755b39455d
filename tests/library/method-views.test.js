// The views of the methods: they show one fit, and what they say follows from the model.

import assert from "node:assert/strict";
import { test } from "node:test";
import bestSettings from "../../www/compute/tasks/best-settings.ts";
import { mapPlot } from "../../www/figure/error-map.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { expansionParts } from "../../www/lib/unstable/expansions.ts";
import { rareEvent } from "../../www/lib/unstable/rare-event.ts";
import { readLink } from "../../www/state/link.ts";
import { EXPANSIONS, FAMILIES, laguerreMethod } from "../../www/state/methods.ts";
import { applyPreset, leavePreset, openView } from "../../www/state/preset.ts";
import { settings } from "../../www/state/settings.ts";
import { convergence } from "../../www/state/slices/convergence.ts";
import { reference } from "../../www/state/slices/reference.ts";
import { tails } from "../../www/state/slices/tails.ts";
import { initialState } from "../../www/state/state.ts";
import { typeset } from "../../www/ui/powers.ts";
import compareView from "../../www/views/compare/compute.ts";
import { presets } from "../../www/views/compare/presets.ts";
import convergenceView from "../../www/views/convergence/compute.ts";
import { termOf } from "../../www/views/convergence/terms/term.ts";
import { describeTerm } from "../../www/views/convergence/terms/wording.ts";
import referenceView from "../../www/views/reference/compute.ts";
import { lostMoments } from "../../www/views/reference/moments.ts";
import { describeErrors, titleOfReasons } from "../../www/views/reference/wording.ts";
import tailsView from "../../www/views/tails/compute.ts";
import { estimatesPlot } from "../../www/views/tails/draws/plots.ts";
import tiltingView from "../../www/views/tilting/compute.ts";
import { computed } from "../support/computed.js";

await init();

const withModel = (changes, state = initialState) => ({
  ...state,
  model: { ...state.model, ...changes },
});
const test5 = applyPreset(presets.find(({ id }) => id === "test-5"));

function assertClose(ours, truth, relative, what = "") {
  assert.ok(Math.abs(ours - truth) <= relative * Math.abs(truth), `${what}: ${ours} ≠ ${truth}`);
}

const FITS = {
  "the first screen": initialState,
  "a narrow sum": settings.set(withModel({ sigma: 0.3 }), { hermiteOrder: 7, laguerreOrder: 9 }),
  "a given tilt": settings.set(withModel({ mu: 1, rho: 0.5 }), { theta: 0.1 }),
  "references tuned for each K": settings.set(initialState, { automatic: "best" }),
  "Test 5": test5,
};

for (const [name, given] of Object.entries(FITS)) {
  const state = settings.set(given, { samples: 1000 });

  test(`Compare, Convergence and Tilting show one fit for ${name}`, () => {
    const { estimates } = computed(compareView, state);
    const { errors } = computed(convergenceView, convergence.set(state, { picture: "errors" }));
    for (const family of FAMILIES) {
      const { l2, parameters } = estimates.find((estimate) => estimate.name === family);
      const { terms } = computed(convergenceView, convergence.set(state, { family }));
      assert.deepEqual(terms.expansion.parameters, parameters);
      assertClose(errors.traces[family].exact.errors[parameters.order], l2, 1e-3, family);
      if (family === "laguerre")
        assert.deepEqual(computed(tiltingView, state).sum.laguerre.parameters, parameters);
    }
  });

  test(`a cell of the map is the error of the fit that it picks, for ${name}`, () => {
    const sum = new LognormalSum(state.model);
    for (const { theta, reference, errors } of computed(tiltingView, state).sum.map.rows) {
      const cell = { laguerreOrder: 6, theta, laguerreReference: reference };
      const fit = sum.approximate(laguerreMethod({ ...settings.get(state), ...cell }, 0));
      assertClose(errors[6], fit.l2Error("body"), 1e-3, `θ = ${theta}`);
    }
  });
}

test("the rule for all orders has one reference, which is good at the usual orders", () => {
  for (const n of [2, 6, 24]) {
    for (const sigma of [0.25, 0.6, 1.2]) {
      const sum = new LognormalSum({ n, mu: 0, sigma, rho: 0.1 });
      const classical = sum.approximate({ method: "fenton-wilkinson" }).l2Error("body");
      for (const method of FAMILIES) {
        const [low, high] = [2, 30].map((order) =>
          sum.approximate({ method, order, automatic: "all-orders" }),
        );
        const what = `${method}, n = ${n}, σ = ${sigma}`;
        assert.deepEqual({ ...low.parameters, order: 30 }, high.parameters, what);
        assert.ok(high.l2Error("body") < classical, what);
        assert.ok(high.l2Error("body") < 0.2 * low.l2Error("body"), what);
      }
    }
  }
});

test("the parts of an expansion are the known polynomials, and add up to its density", () => {
  const sum = new LognormalSum({ n: 3, mu: 0, sigma: 0.8, shift: 2 });
  const method = { method: "hermite", order: 3, reference: { mu: 1.2, sigma: 0.7 } };
  const [parts, fit] = [expansionParts(sum, method), sum.approximate(method)];
  const { after } = termOf(parts, 3);
  for (const index of [60, 110, 150]) {
    const z = parts.points[index];
    const [u, t] = [(z - 1.2) / 0.7, Math.exp(z)];
    assertClose(parts.polynomials[3][index], (u ** 3 - 3 * u) / Math.sqrt(6), 1e-10);
    assertClose(parts.target[index], t * sum.pdf(t + 2).value, 1e-6);
    assertClose(after[index], t * fit.pdf(t + 2), 1e-9);
  }
});

test("the parts of a Laguerre expansion add up to its fit of the tilted sum", () => {
  const sum = new LognormalSum(initialState.model);
  const method = { method: "laguerre", order: 4, theta: 1, reference: { shape: 4, scale: 0.6 } };
  const [parts, fit] = [expansionParts(sum, method), sum.approximate(method)];
  const { after } = termOf(parts, 4);
  for (const index of [30, 70, 150]) {
    const x = parts.points[index];
    const factor = Math.exp(-x - sum.logLaplace(1).value);
    assertClose(parts.polynomials[1][index], (x / 0.6 - 4) / 2, 1e-10);
    assertClose(parts.target[index], factor * sum.pdf(x).value, 1e-6);
    assertClose(after[index], factor * fit.pdf(x), 1e-6);
  }
});

test("tuning lowers the error at this K, and ends with its model, as a preset's θ does", () => {
  const before = settings.set(initialState, { hermiteOrder: 4, laguerreOrder: 4 });
  const tune = (state, context) =>
    bestSettings({ current: settings.get(state), keepsOrders: true }, context);
  const tuned = settings.set(before, computed(tune, before));
  const sum = new LognormalSum(before.model);
  for (const method of Object.values(EXPANSIONS)) {
    const [shared, own] = [before, tuned].map((state) =>
      sum.approximate(method(settings.get(state), 0)),
    );
    assert.equal(own.parameters.order, 4);
    assert.ok(own.l2Error("body") < shared.l2Error("body"));
  }
  for (const state of [tuned, test5]) {
    const left = settings.get(leavePreset(state, withModel({ mu: 1 }, state)));
    assert.deepEqual(
      [left.theta, left.hermiteReference, left.laguerreReference],
      [null, null, null],
    );
  }
});

test("links of version 2 keep their orders, rules and pictures", () => {
  const open = (view) => readLink(`#view=${view}&model=(n:4,mu:0,sigma:1,rho:0.1)&v=2`);
  const { hermiteOrder, laguerreOrder, automatic } = settings.get(open("compare"));
  assert.deepEqual([hermiteOrder, laguerreOrder, automatic], [12, 18, "best"]);
  assert.equal(tails.get(open("tails")).picture, "curves");
  const { errors } = computed(
    convergenceView,
    settings.set(open("convergence"), { samples: 1000 }),
  );
  const paper = new LognormalSum(initialState.model).approximate({
    method: "hermite",
    order: 12,
    automatic: "paper",
  });
  assertClose(errors.traces.hermite.exact.errors[12], paper.l2Error(), 1e-3);
});

test("Tails makes only the first model independent, and only while it is open", () => {
  const opened = openView(initialState, "tails");
  assert.equal(opened.model.rho, 0);
  assert.deepEqual(openView(opened, "compare").model, initialState.model);
  assert.equal(openView(withModel({ n: 5 }), "tails").model.rho, 0.1);
  assert.equal(openView(leavePreset(opened, withModel({ n: 5 }, opened)), "compare").model.n, 5);
});

test("tilted draws centre on the threshold, and their weights give its probability", () => {
  for (const changes of [
    { rho: 0 },
    { rho: 0.6, shift: -3 },
    { rho: -0.2, sigma: 0.5 },
    { n: 30 },
  ]) {
    const sum = new LognormalSum(withModel(changes).model);
    const x = sum.quantile(1e-6).value;
    const { plain, tilted, offset } = rareEvent(sum, x, { count: 20_000, seed: 1 });
    const mean = tilted.draws.reduce((total, draw) => total + draw) / 20_000;
    assertClose(mean, x - offset, 0.01, "the mean");
    assertClose(tilted.estimates.at(-1), 1e-6, 0.06, "the estimate");
    const hits = plain.draws.filter((draw) => draw <= x - offset).length;
    assert.ok(hits <= 1, "0.02 plain draws are expected to get there");
    assertClose(plain.estimates.at(-1), hits / 20_000, 1e-9);
  }
});

test("at the lowest ρ the left tail is drawn as deep as it is said to be", () => {
  const state = tails.set(withModel({ n: 3, rho: -0.5 }), { picture: "curves" });
  const { depth, points } = computed(tailsView, settings.set(state, { samples: 1000 })).curves;
  const decades = points.left.exact.value.map((log) => -log / Math.LN10).filter(Number.isFinite);
  assert.ok(depth.left > 10 && Math.abs(decades[0] - depth.left) < 0.5, `${decades[0]}`);
  assert.ok(decades[0] - decades[1] < 0.5, "the curve has points all the way down");
});

test("at the lowest ρ Tails shows its curves, and the table ends where they do", () => {
  for (const n of [2, 3]) {
    const state = settings.set(withModel({ n, rho: -1 / (n - 1) }), { samples: 1000 });
    const { points } = computed(tailsView, state).curves;
    assert.ok(points.rows.x.length >= 3);
    assert.ok(points.rows.exact.value.every(Number.isFinite), `${points.rows.x}`);
  }
  assert.ok(computed(tailsView, withModel({ n: 2, rho: -0.99 })).draws.simulation);
});

test("the estimates that are quoted are on their plot, however few the draws", () => {
  const state = tails.set(withModel({ rho: 0 }), { theta: 50 });
  const { simulation } = computed(tailsView, state).draws;
  const { estimates } = simulation.tilted;
  assert.ok(Math.max(...estimates) > 3 * simulation.exact);
  for (const [index, estimate] of estimates.entries())
    assert.ok(estimate < estimatesPlot(simulation, index + 1).y.max);
});

test("a note says to raise K where that helps, and to lower it where the series diverges", () => {
  const wide = computed(tiltingView, withModel({ sigma: 2 })).sum;
  assert.match(wide.laguerre.notes.join(), /^At K = 3 .* Raise K\.$/);
  const narrow = { hermiteOrder: 20, hermiteReference: { mu: 1.7, sigma: 0.3 }, samples: 1000 };
  const { estimates } = computed(compareView, settings.set(initialState, narrow));
  assert.match(estimates.find(({ name }) => name === "hermite").notes.join(), /Lower K/);
});

test("the map says where a tilt beyond its rows is", () => {
  const said = (theta) => {
    const { map, spread } = computed(tiltingView, settings.set(initialState, { theta })).sum;
    return mapPlot(map, spread, () => {}).marks.map(({ label }) => label);
  };
  assert.deepEqual(said(0.5), []);
  assert.deepEqual(said(5), ["θ = 5 is above this map"]);
  assert.deepEqual(said(2e-4), ["θ = 2×10⁻⁴ is below this map"]);
  assert.equal(typeset("a₁ = -1.5e-12"), "a₁ = −1.5×10⁻¹²");
});

test("a correction is said to shrink a gap that is too thin to see, and points to a larger one", () => {
  const said = (hermiteOrder) => {
    const state = settings.set(initialState, { hermiteOrder });
    const { parts } = computed(convergenceView, state).terms.expansion;
    return describeTerm(termOf(parts, hermiteOrder), parts);
  };
  assert.match(said(1), /Correction 2 is larger/);
  assert.doesNotMatch(said(2), /larger/);
  assert.match(said(60), /shrinks the gap, which is too thin to see, from \S+e-\d to \S+e-\d /);
});

test("Tilting tells a thin spike from the rest, and a zoom changes no sentence", () => {
  const state = settings.set(withModel({ sigma: 2 }), { laguerreOrder: 18, automatic: "best" });
  const [whole, zoomed] = [{}, { "tilt-steps": [20, 30] }].map(
    (windows) => computed(tiltingView, state, windows).sum.laguerre.misfits,
  );
  assert.ok(whole.tilted.share < 0.1 && whole.tilted.spike.share > 0.5);
  assert.deepEqual(zoomed, whole);
});

test("Lognormal reference says that no order helps only where none does", () => {
  const shown = (changes, state = initialState, windows = {}) =>
    computed(referenceView, reference.set(state, changes), windows);
  assert.equal(titleOfReasons(shown({})), "Why no order helps");
  const converging = shown({ target: "sum", lognormal: null }, withModel({ mu: 3, sigma: 0.3 }));
  assert.notEqual(titleOfReasons(converging), "Why no order helps");
  for (const changes of [{ order: 0 }, { sigma: 1 }, { sigma: 1.3 }])
    assert.equal(lostMoments(shown(changes).evidence), "", JSON.stringify(changes));
  const said = (result) => [describeErrors(result), result.expansions.hermite.miss];
  assert.deepEqual(said(shown({}, initialState, { reference: [1, 2] })), said(shown({})));
});
