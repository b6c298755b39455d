// How each kind of input moves: its unit, its limits, a slider's track, and a tornado's step.

import { tidy } from "../text.ts";
import { MEASURE_UNITS, type Measure } from "./forms.ts";

export type InputMeasure =
  | Measure
  | "growth"
  | "signed"
  | "amount-or-zero"
  | "rate"
  | "signed-amount"
  | "probability"
  | "frequency"
  | "correlation"
  | "whole"
  | "years"
  | "whole-years";

export type Range = [least: number, most: number];

/** A number in a term or in a problem, and the way to set it. */
export interface Place<Owner> {
  /** Stays the same while values change, so it can name a slider or be stored. */
  id: string;
  /** Without the name of its term or stage, such as "volatility". */
  caption: string;
  measure: InputMeasure;
  /** As it is shown in its unit, so 18% is 18. */
  value: number;
  /** Narrower than those of its measure. */
  limits?: Range;
  set(owner: Owner, value: number): Owner;
}

export interface LabelledPlace<Owner> extends Place<Owner> {
  /** Whole, such as "Equities: volatility". */
  label: string;
  /** The index of its term, if it belongs to just one. */
  term?: number;
  /** Set if the user has not stated it, like the correlation of independent terms. */
  isAssumed?: true;
}

export const capitalised = (text: string) =>
  text.replace(/^[a-z]/, (letter) => letter.toUpperCase());

export interface Movement {
  /** An "amount" is in the unit of the sum. */
  unit: "amount" | "%" | "dB" | "years" | "";
  /** No value beyond these is possible, whatever the track. */
  limits: Range;
  track: { min: number; max: number; step: number };
  /** The value a step down and a step up, as far as its limits allow. */
  moved: Range;
  /** That step, such as "±10%". */
  stepWords: string;
}

interface Rule {
  limits: Range;
  /** Set where the lower limit is itself impossible. */
  isOpenBelow?: boolean;
  isWhole?: boolean;
  /** For a figure with no natural size, such as a level: its step, and half its track's length. */
  fixed?: { step: number; words: string; halfTrack: number };
}

const ANY: Range = [-Infinity, Infinity];
const FROM_ZERO: Range = [0, Infinity];

const RULES: Record<InputMeasure, Rule> = {
  log: { limits: ANY, fixed: { step: 0.1, words: "±0.1", halfTrack: 3 } },
  amount: { limits: FROM_ZERO, isOpenBelow: true },
  spread: { limits: FROM_ZERO },
  factor: { limits: [1, Infinity] },
  return: {
    limits: [-100, Infinity],
    isOpenBelow: true,
    fixed: { step: 1, words: "±1 point", halfTrack: 20 },
  },
  volatility: { limits: FROM_ZERO },
  level: { limits: ANY, fixed: { step: 1, words: "±1 dB", halfTrack: 20 } },
  "level-spread": { limits: FROM_ZERO, fixed: { step: 1, words: "±1 dB", halfTrack: 10 } },
  rate: { limits: ANY, fixed: { step: 1, words: "±1 point", halfTrack: 10 } },
  "amount-or-zero": { limits: FROM_ZERO },
  growth: { limits: FROM_ZERO, isOpenBelow: true },
  signed: { limits: ANY },
  "signed-amount": { limits: ANY },
  frequency: { limits: FROM_ZERO },
  probability: { limits: [0, 1] },
  correlation: { limits: [-1, 1], fixed: { step: 0.1, words: "±0.1", halfTrack: 2 } },
  whole: { limits: FROM_ZERO, isWhole: true },
  years: { limits: FROM_ZERO, isOpenBelow: true },
  "whole-years": { limits: FROM_ZERO, isOpenBelow: true, isWhole: true },
};

/** Every other figure moves by this share of itself. */
const SHARE = 0.1;

/** The least of 1, 2 or 5 times a power of ten that is at least `size`. */
function roundAbove(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return tidy(power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10));
}

/** Round ends, which stay where they are through small changes of the value. */
function freeTrack(measure: InputMeasure, value: number): Movement["track"] {
  const { fixed, isWhole } = RULES[measure];
  if (fixed) {
    const { halfTrack, step } = fixed;
    const centre = halfTrack * Math.round(value / halfTrack);
    return { min: centre - halfTrack, max: centre + halfTrack, step: tidy(step / 10) };
  }
  const size = roundAbove(2 * (Math.abs(value) || 0.5));
  const step = 10 ** Math.floor(Math.log10(size) - 1.9);
  if (isWhole) return { min: 0, max: Math.max(size, 10), step: Math.max(step, 1) };
  return value < 0
    ? { min: -size, max: 0, step: tidy(step) }
    : { min: 0, max: size, step: tidy(step) };
}

export function unitOf(measure: InputMeasure): Movement["unit"] {
  if (["amount", "amount-or-zero", "signed-amount"].includes(measure)) return "amount";
  if (measure === "years" || measure === "whole-years") return "years";
  return measure === "rate" ? "%" : (MEASURE_UNITS[measure as Measure] ?? "");
}

/** `within` narrows the limits of the measure, as one percentile does those of another. */
export function movementOf(measure: InputMeasure, value: number, within: Range = ANY): Movement {
  const { limits: widest, isOpenBelow, isWhole, fixed } = RULES[measure];
  const [least, most] = [Math.max(widest[0], within[0]), Math.min(widest[1], within[1])];

  const { min, max, step } = freeTrack(measure, value);
  // The ends lie on whole steps, so that the values between them are round.
  const isLeastOpen = isOpenBelow && least === widest[0];
  const lowest = step * Math.ceil(tidy(least / step)) + (isLeastOpen ? step : 0);
  const highest = step * Math.floor(tidy(most / step));
  const track = { min: tidy(Math.max(min, lowest)), max: tidy(Math.min(max, highest)), step };

  const share = SHARE * Math.abs(value);
  const distance = fixed?.step ?? (isWhole ? Math.max(1, Math.round(share)) : share);
  return {
    unit: unitOf(measure),
    limits: [least, most],
    track,
    moved: [Math.max(least, tidy(value - distance)), Math.min(most, tidy(value + distance))],
    stepWords: fixed?.words ?? (isWhole ? `±${distance}` : `±${100 * SHARE}%`),
  };
}
