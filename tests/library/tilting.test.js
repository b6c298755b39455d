import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, LognormalSum, TiltedLognormal } from "../../www/lib/index.ts";

await init();
const papers = JSON.parse(readFileSync(new URL("../reference/papers.json", import.meta.url)));

function assertClose(ours, truth, relative) {
  assert.ok(Math.abs(ours - truth) <= relative * Math.abs(truth), `${ours} is not ${truth}`);
}

test("importance sampling covers the far left tail, and repeats for a seed", () => {
  const { n, sigma, z, cdf, pdf } = papers.leftTail.find((row) => row.z === 0.1);
  const sum = new LognormalSum({ n, mu: 0, sigma });
  const errors = ["automatic", "tilting", "simulated-laplace"].map((estimator) => {
    const found = sum.importanceSample(z, { samples: 1e5, seed: 1, estimator });
    assert.ok(Math.abs(found.cdf.value - cdf) <= found.cdf.error);
    assert.ok(Math.abs(found.pdf.value - pdf) <= found.pdf.error);
    assertClose(found.logCdf.value, Math.log(found.cdf.value), 1e-12);
    return found.cdf.error / cdf;
  });
  assert.ok(errors[0] < 1e-4 && errors[0] < errors[1] && errors[1] < errors[2], String(errors));
  const run = (seed) => sum.importanceSample(1.2, { samples: 1000, seed });
  assert.deepEqual(run(5), run(5));
  assert.notDeepEqual(run(5), run(6));
});

test("the saddlepoint matches the reference values", () => {
  for (const row of papers.leftTail) {
    const sum = new LognormalSum({ n: row.n, mu: 0, sigma: row.sigma });
    for (const order of [1, 2]) {
      const fit = sum.approximate({ method: "saddlepoint", order });
      assertClose(fit.cdf(row.z), row[`cdfSaddle${order}`], 1e-5);
      assertClose(fit.pdf([row.z])[0], row[`pdfSaddle${order}`], 1e-5);
    }
    const x = row.z / row.n;
    assertClose(new TiltedLognormal({ sigma: row.sigma, mean: x }).theta, row.theta, 1e-9);
    assertClose(
      new TiltedLognormal({ sigma: row.sigma, approximateMean: x }).theta,
      row.thetaApprox,
      1e-9,
    );
  }
});

test("a tilted term gives its transform, its density and its draws", () => {
  for (const { sigma, theta, logMoments } of papers.laplace) {
    const term = new TiltedLognormal({ sigma, theta });
    for (const [k, truth] of logMoments.entries())
      assert.ok(Math.abs(term.logLaplace(k) - truth) < 1e-10);
  }
  const term = new TiltedLognormal({ sigma: 0.25, theta: 25 });
  const ln = Math.log(0.5);
  const density =
    Math.exp(-12.5 - 8 * ln * ln + 16.586905493692) / (0.125 * Math.sqrt(2 * Math.PI));
  assertClose(term.pdf(0.5), density, 1e-10);
  assert.deepEqual(term.logPdf([-1, 0]), Float64Array.of(-Infinity, -Infinity));
  for (const approximation of ["lognormal", "gamma", "normal"]) {
    assertClose(term.pdf(0.5, { approximation }), density, 0.5);
    assertClose(term.approximateMoments(approximation).mean, term.mean, 0.02);
  }
  for (const approximation of ["own-peak", "shared-peak"]) {
    assertClose(term.logLaplace(2, { approximation }), -18.017527891394, 2e-3);
  }
  for (const estimator of ["power", "bias-corrected", "product", "control-variate"]) {
    const { value, error } = term.simulateLogLaplace(4, { estimator, samples: 1e4 });
    assert.ok(Math.abs(value + 4 * 16.586905493692) < error && error < 0.1);
  }
  assert.equal(term.bestSampler, "shifted-lognormal");
  assertClose(term.acceptanceRate("naive"), Math.exp(-16.586905493692), 1e-10);
  assertClose(term.draws(1e5, { sampler: "gamma" }).reduce((a, b) => a + b) / 1e5, 0.4805, 2e-3);
});

test("bad input is refused by name", () => {
  const sum = new LognormalSum({ n: 4, mu: 0, sigma: 1 });
  assert.throws(() => sum.importanceSample(1, { samples: 0 }), /samples is 0/);
  assert.throws(() => sum.importanceSample(1, { sample: 1e3 }), /unknown field "sample"/);
  assert.throws(() => sum.importanceSample("1"), /x is "1"/);
  assert.throws(() => sum.importanceSample(100), /below the mean/);
  assert.throws(() => new TiltedLognormal({ sigma: 1 }), /exactly one of theta/);
  assert.throws(() => new TiltedLognormal({ sigma: 1, theta: 1, mean: 1 }), /theta and mean/);
  assert.throws(() => new TiltedLognormal({ sigma: 1, theta: -1 }), /theta is -1/);
  assert.throws(() => new TiltedLognormal({ sigma: 1, theta: 1 }).pdf(Number.NaN), /x is NaN/);
});
