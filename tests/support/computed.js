// What a view's worker computes, without a browser.

import { Context } from "../../www/compute/context.ts";
import { termOf } from "../../www/views/convergence/terms/term.ts";

const modelIds = new Map();

/** What a worker has in its fine pass. `windows` has the zoomed range of each group of figures. */
export function contextOf(state, windows = {}) {
  const key = JSON.stringify(state.model);
  if (!modelIds.has(key)) modelIds.set(key, modelIds.size);
  return new Context({ state, modelId: modelIds.get(key), windows }, () => {});
}

/** The final result of a view's `compute`. */
export function computed(compute, state, windows) {
  const steps = compute(state, contextOf(state, windows));
  if (!steps.next) return steps;
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** ∫ (series − target)² / reference, with the last coefficient moved `by` so much. */
export function weightedError(parts, degree, by) {
  const { points, target, reference } = parts;
  const squares = termOf(parts, degree, by).after.map(
    (value, index) => (value - target[index]) ** 2 / reference[index],
  );
  return (points[1] - points[0]) * squares.reduce((total, square) => total + square);
}
