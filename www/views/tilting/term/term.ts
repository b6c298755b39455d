// The one term that the view tilts, and the names of what it is compared with.

import type { Range } from "../../../compute/protocol.ts";
import { valuesOf } from "../../../controls/model-edits.ts";
import type { TiltedApproximation, TiltedSampler } from "../../../lib/tilted.ts";
import { termCount } from "../../../state/model.ts";
import { tilting } from "../../../state/slices/tilting.ts";
import type { State } from "../../../state/state.ts";
import type { Pen } from "../../../ui/pens.ts";

export interface Term {
  mu: number;
  sigma: number;
}

/** The size of one occurrence of it: its weight is folded into μ, without its sign. */
export function chosenTerm(state: State): Term {
  const { model } = state;
  const index = Math.min(tilting.get(state).term, termCount(model)) - 1;
  const lists = [valuesOf(model, "mu"), valuesOf(model, "sigma"), [model.weights ?? 1].flat()];
  const [mu, sigma, weight] = lists.map((values) => values[index] ?? values[0]);
  return { mu: mu + Math.log(Math.abs(weight)), sigma };
}

/** Whole decades, from a tilt that hardly moves the term to one that crushes it. */
export function thetaRange({ mu, sigma }: Term): Range {
  const unit = Number.isFinite(mu) ? -Math.round(mu / Math.LN10) : 0;
  const reach = Math.max(2, Math.min(Math.round(2 - 2 * Math.log10(sigma)), 12));
  return [10 ** (unit - 2), 10 ** (unit + reach)];
}

export const DRAWS: Pen = { id: "draws", label: "Accepted draws", short: "Draws", color: "grey" };

export const LAWS = {
  lognormal: { id: "lognormal", label: "Lognormal", color: "orange", dash: [6, 4] },
  gamma: { id: "gamma", label: "Gamma", color: "red", dash: [2, 3] },
  normal: { id: "normal", label: "Normal", color: "blue", dash: [9, 3, 2, 3] },
} as const satisfies Record<TiltedApproximation, Pen>;

export const SAMPLERS = {
  naive: { id: "naive", label: "Naive (4.1)", color: "grey" },
  gamma: { ...LAWS.gamma, label: "Gamma (4.2)" },
  "shifted-lognormal": { ...LAWS.lognormal, label: "Shifted lognormal" },
} as const satisfies Record<TiltedSampler, Pen>;

export const FORMS = {
  "own-peak": { id: "own-peak", label: "Closed form, own peak", color: "violet", dash: [9, 4] },
  "shared-peak": {
    id: "shared-peak",
    label: "Closed form, shared peak",
    color: "green",
    dash: [2, 3],
  },
} as const satisfies Record<string, Pen>;

export type Form = keyof typeof FORMS;

/** An object with the keys of `names`, and a value made from each. */
export function forEach<Key extends string, T>(
  names: Record<Key, unknown>,
  make: (name: Key) => T,
): Record<Key, T> {
  return Object.fromEntries(Object.keys(names).map((name) => [name, make(name as Key)])) as Record<
    Key,
    T
  >;
}
