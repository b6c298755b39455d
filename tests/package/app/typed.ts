// Compiles only if the package's types are there, and are right.

import {
  type Estimate,
  init,
  LognormalSum,
  type Model,
  readMatrix,
  readSample,
  Sample,
} from "lnsum";

await init();
const model: Model = { n: 4, mu: 0, sigma: 1, rho: 0.1 };
const sum = new LognormalSum(model, { tolerance: 1e-6, seed: 1 });
const bytes = new Uint8Array();

export const one: Estimate = sum.pdf(3);
export const many: Float64Array = sum.cdf([1, 2]).value;
export const fitted: number = sum.approximate({ method: "laguerre", order: 18, theta: 1 }).pdf(3);
export const rare: number = sum.importanceSample(1.2, { samples: 1e5, seed: 1 }).cdf.error;
export const data = new Sample(readSample(bytes, { column: "amount" }).values);
export const matrix: number[][] = readMatrix(bytes).values;

// @ts-expect-error: a model has no such field.
new LognormalSum({ n: 4, mu: 0, sd: 1 });
// @ts-expect-error: a list of points gives a list of values.
export const wrong: number = sum.pdf([1, 2]).value;
