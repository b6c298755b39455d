// The Answers view's computations, without a browser.

import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { units } from "../../www/state/units.ts";
import compute from "../../www/views/answers/compute.ts";
import { computed } from "./computed.js";

export const resultOf = (state) => computed(compute, state);

export const ask = (model, question, unit = {}) =>
  resultOf(units.set(answers.set({ ...initialState, model }, question), unit));
