// The estimators, the Laplace transform and fits to data, through the JavaScript API.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, LognormalSum, Sample } from "../../www/lib/index.ts";

await init();

const { densityTests, figure2 } = JSON.parse(
  readFileSync(new URL("../reference/papers.json", import.meta.url)),
);
const TEST_4 = densityTests[3];

function assertClose(ours, truth, relative) {
  assert.ok(Math.abs(ours - truth) <= relative * Math.abs(truth), `${ours} is not ${truth}`);
}

test("the paper's tests give the converged L² errors", () => {
  for (const { model, fits } of densityTests) {
    const sum = new LognormalSum(model);
    for (const { options, l2 } of fits) {
      const error = sum.approximate(options).l2Error();
      if (l2 < 1e-9) assert.ok(error < 1e-9);
      else assertClose(error, l2, 1e-3);
    }
  }
});

test("Figure 1.2 is reproduced", () => {
  const sum = new LognormalSum(figure2.model);
  for (const { x, order, value } of figure2.pdf) {
    const fit = sum.approximate({
      method: "lognormal-expansion",
      order,
      reference: figure2.reference,
    });
    assertClose(fit.pdf(x), value, 1e-8);
    assertClose(fit.coefficients[order], figure2.coefficients[order], 1e-8);
  }
});

test("a fit gives plain numbers, and its parameters rebuild it", () => {
  const sum = new LognormalSum(TEST_4.model);
  for (const method of ["hermite", "laguerre"]) {
    const fit = sum.approximate({ method, coefficients: "monte-carlo", samples: 2000 });
    assert.deepEqual(fit.cdf([1, 2]), Float64Array.of(fit.cdf(1), fit.cdf(2)));
    assert.deepEqual(fit.warnings, []);
    const again = sum.approximate({ method, coefficients: "monte-carlo", ...fit.parameters });
    assert.equal(again.pdf(3), fit.pdf(3));
    const reseeded = sum.approximate({
      method,
      coefficients: "monte-carlo",
      ...fit.parameters,
      seed: 2,
    });
    assert.notEqual(reseeded.pdf(3), fit.pdf(3));
  }
});

test("the best settings keep what is given, and beat the paper's", () => {
  const sum = new LognormalSum(TEST_4.model);
  const best = sum.bestSettings({ method: "laguerre", order: 18 });
  assert.equal(best.order, 18);
  const error = (method) => sum.approximate(method).l2Error();
  for (let theta = 0.1; theta < 4; theta += 0.1)
    assert.ok(error(best) <= 1.02 * error({ ...best, theta }));
  assert.ok(error(sum.bestSettings({ method: "laguerre" })) < TEST_4.fits[4].l2 / 1000);
});

test("the Laplace moments and the tilted draws agree with the reference", () => {
  const sum = new LognormalSum(TEST_4.model);
  for (const method of ["exact", "approximation", "gauss-hermite", "monte-carlo"]) {
    const { value, error } = sum.logLaplace(1, { power: 2, method });
    assert.ok(Math.abs(value - Math.log(TEST_4.laplaceMoments[2])) <= error + 5e-8, method);
  }
  const [transform, first] = TEST_4.laplaceMoments;
  assertClose(new Sample(sum.tiltedDraws(1, 50_000)).mean, first / transform, 0.01);
});

test("a million values are fitted, whatever their order", () => {
  const sum = new LognormalSum({ n: 2, mu: 12, sigma: 1 });
  const values = sum.draws(1_000_000);
  const [forwards, backwards] = [values, values.toReversed()].map((list) => new Sample(list));
  for (const method of ["hermite", "laguerre"]) {
    const fit = forwards.approximate({ method });
    assertClose(fit.pdf(sum.mean), sum.pdf(sum.mean).value, 0.02);
    assert.equal(backwards.approximate({ method }).pdf(sum.mean), fit.pdf(sum.mean));
    assert.throws(() => fit.l2Error(), /no exact density/);
  }
});

test("bad options are refused by name, and the sum stays usable", () => {
  const sum = new LognormalSum(TEST_4.model);
  for (const [method, message] of [
    [{ method: "pade" }, /method is "pade".*hermite/],
    [{ method: "hermite", order: 2.5 }, /order is 2.5/],
    [{ method: "hermite", theta: 1 }, /theta is 1/],
    [{ method: "hermite", K: 1 }, /unknown field "K"/],
    [{ method: "hermite", reference: { mu: 0, sigma: -1 } }, /reference.sigma is -1/],
    [{ method: "laguerre", theta: 0 }, /theta is 0/],
    [{ method: "conditional-mc", samples: 1e9 }, /samples is 1000000000/],
  ]) {
    assert.throws(() => sum.approximate(method), message);
  }
  assert.throws(() => sum.approximate({ method: "hermite" }).pdf(Number.NaN), /x is NaN/);
  assert.throws(() => new Sample([1, -2]), /values\[1\] is -2/);
  assertClose(sum.approximate({ method: "hermite" }).pdf(3), 0.138863932824, 1e-5);
});

test("diagnostics carry codes and figures, and only warnings are listed as such", () => {
  const sum = new LognormalSum({ n: 4, mu: 0, sigma: 0.25, rho: 0.1 });
  const chosen = sum.approximate({ method: "laguerre", order: 18 });
  const [{ code, severity, figures }] = chosen.diagnostics;
  assert.deepEqual([code, severity, chosen.warnings], ["scale-too-small", "note", []]);
  assert.equal(figures.scale, chosen.parameters.reference.scale);
  const paper = sum.approximate({ method: "laguerre", order: 18, automatic: "paper" });
  assert.equal(paper.diagnostics[0].code, "explodes");
  assert.deepEqual(paper.warnings, [paper.diagnostics[0].text]);
  assert.ok(paper.l2Error([0, 2 * sum.mean]) > 100 * paper.l2Error());
  assert.ok(chosen.l2Error("body") < paper.l2Error("body") / 100);
  assert.throws(() => paper.l2Error([1]), { kind: "invalid", field: "range" });
  const best = sum.bestSettings({ method: "laguerre", order: 18 }, "body");
  assert.ok(sum.approximate(best).l2Error("body") <= chosen.l2Error("body"));
});

test("the lognormal fits of radio engineering give their parameters, which rebuild them", () => {
  const sum = new LognormalSum({ n: 6, mu: 0, sigma: 0.8 * Math.LN10, rho: 0.3 });
  // The values are from NumPy.
  assertClose(sum.approximate({ method: "schwartz-yeh" }).parameters.sigma, 1.27649409381, 1e-10);
  const matched = sum.approximate({ method: "mgf-matching", points: [0.2, 1] });
  assertClose(matched.parameters.mu, 2.60251926882, 1e-8);
  const { points, sigma } = sum.approximate({ method: "mgf-matching" }).parameters;
  assert.equal(sum.approximate({ method: "mgf-matching", points }).parameters.sigma, sigma);
});
