// The Answers view's computation, without a browser.

import { Context } from "../../www/compute/context.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { units } from "../../www/state/units.ts";
import compute from "../../www/views/answers/compute.ts";

const ids = new Map();

export function resultOf(state) {
  const key = JSON.stringify(state.model);
  if (!ids.has(key)) ids.set(key, ids.size);
  const job = { state, modelId: ids.get(key), windows: {}, quick: false };
  const steps = compute(state, new Context(job, () => {}));
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

export const ask = (model, question, unit = {}) =>
  resultOf(units.set(answers.set({ ...initialState, model }, question), unit));
