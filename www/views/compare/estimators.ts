// The estimators that are compared, in the order of the paper's tables.

import type { Method } from "../../lib/method.ts";
import { hermiteMethod, laguerreMethod } from "../../state/methods.ts";
import type { Settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { Binding, State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";

/** By the name of each one's pen. */
export const ESTIMATORS = {
  fentonWilkinson: () => ({ method: "fenton-wilkinson" }),
  schwartzYeh: () => ({ method: "schwartz-yeh" }),
  mgfMatching: () => ({ method: "mgf-matching" }),
  logSkewNormal: () => ({ method: "log-skew-normal" }),
  conditionalMc: ({ seed }, samples) => ({ method: "conditional-mc", samples, seed }),
  hermite: hermiteMethod,
  laguerre: laguerreMethod,
} satisfies Record<string, (settings: Settings, samples: number) => Method>;

export type EstimatorName = keyof typeof ESTIMATORS;

/** The two lognormal fits of radio engineering. */
const RADIO_FITS: EstimatorName[] = ["schwartzYeh", "mgfMatching"];

export const showsRadioFits: Binding<boolean> = {
  get: (state) => compare.get(state).radioFits ?? isInDecibels(state),
  set: (state, radioFits) => compare.set(state, { radioFits }),
};

/** Those that the page does not open with. */
const OTHERS: EstimatorName[] = ["logSkewNormal", "conditionalMc"];

function isCompared(name: EstimatorName, state: State): boolean {
  if (RADIO_FITS.includes(name)) return showsRadioFits.get(state);
  return compare.get(state).otherEstimators || !OTHERS.includes(name);
}

export const comparedIn = (state: State) =>
  (Object.keys(ESTIMATORS) as EstimatorName[]).filter((name) => isCompared(name, state));
