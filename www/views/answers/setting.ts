// What every answer starts from: the sum, its baseline, and the question with all of its numbers.
// The page and the generated programs both get it here. This runs in the worker.

import { hasAtoms } from "../../compute/atoms.ts";
import type { Context } from "../../compute/context.ts";
import type { State } from "../../state/state.ts";
import { fromDecibels, toDecibels, units } from "../../state/units.ts";
import { askedOf, type Used } from "./asked.ts";
import { baselineOf } from "./baseline-sum.ts";
import { type Landmarks, landmarksOf } from "./curves.ts";
import type { Setting } from "./kind.ts";
import { questionIn } from "./kinds.ts";

/** How many powers of ten a value is above its distance from the median. */
const closeness = (value: number, median: number) =>
  Math.min(12, Math.max(0, Math.log10(Math.abs(value / (value - median))) || 0));

/** A round number near a value, with enough digits to tell it from the median. */
function roundNear(value: number, median: number, isLevel: boolean): number {
  if (isLevel) return fromDecibels(roundNear(toDecibels(value), toDecibels(median), false));
  return Number(value.toPrecision(2 + Math.round(closeness(value, median))));
}

/** The 90th percentile, unless the sum cannot pass that, as with one fixed amount. */
function usualThreshold({ sum, landmarks }: Pick<Setting, "sum" | "landmarks">): number {
  const { least, high, most } = landmarks;
  return high < most ? high : (Math.min(least, sum.atom?.at ?? least) + high) / 2;
}

function sharedDigitsOf({ median, high }: Landmarks, isLevel: boolean): number {
  const shown = isLevel ? toDecibels : Number;
  return high > median ? Math.floor(closeness(shown(high), shown(median))) : 0;
}

export function settingOf(state: State, context: Context): Setting {
  const { sum } = context;
  const asked = askedOf(state);
  const landmarks = context.memo("landmarks", null, () => landmarksOf(sum));
  const { before, fault } = baselineOf(state, context);
  // A threshold that is left open goes by the baseline, and so stays put.
  const { least, median, high, far } = before?.landmarks ?? landmarks;
  // A sum that can be negative has no level in dB.
  const isLevel = asked.units.unit === "decibels" && Math.min(least, landmarks.least) > 0;
  const x = asked.x ?? roundNear(usualThreshold(before ?? { sum, landmarks }), median, isLevel);
  const used: Used = {
    ...asked,
    question: questionIn(state),
    units: asked.units.unit === "decibels" && !isLevel ? units.initial : asked.units,
    x,
    upTo: asked.upTo ?? roundNear(far, median, isLevel),
    limit: asked.limit ?? Number((far - high || Math.abs(x) || 1).toPrecision(2)),
    sharedDigits: sharedDigitsOf(landmarks, isLevel),
    hasAtom: [sum, before?.sum].some((each) => each && hasAtoms(each)),
  };
  return { sum, landmarks, used, before, fault };
}
