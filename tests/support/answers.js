// The Answers view's computations, without a browser.

import { Context } from "../../www/compute/context.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { units } from "../../www/state/units.ts";
import compute from "../../www/views/answers/compute.ts";

const ids = new Map();

/** What a worker would have for this state, in its fine pass. */
export function contextOf(state) {
  const key = JSON.stringify(state.model);
  if (!ids.has(key)) ids.set(key, ids.size);
  return new Context({ state, modelId: ids.get(key), windows: {}, quick: false }, () => {});
}

export function resultOf(state) {
  const steps = compute(state, contextOf(state));
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

export const ask = (model, question, unit = {}) =>
  resultOf(units.set(answers.set({ ...initialState, model }, question), unit));
