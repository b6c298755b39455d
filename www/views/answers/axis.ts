// The three ways to lay values of the sum along an axis.

import type { Answers } from "../../state/slices/answers.ts";

export interface Layout {
  /** The number shown for a value, and back. */
  shown(value: number): number;
  meant(shown: number): number;
  /** A coordinate in which the plot's points are evenly spaced, and back. */
  even(value: number): number;
  uneven(coordinate: number): number;
  /** Turns the density of the sum into one whose areas on this axis are probabilities. */
  stretch(value: number): number;
  unit: string;
}

const same = (value: number) => value;
const logarithmic = { even: Math.log, uneven: Math.exp };

export const LAYOUTS: Record<Answers["axis"], Layout> = {
  linear: { shown: same, meant: same, even: same, uneven: same, stretch: () => 1, unit: "" },
  log: {
    shown: same,
    meant: same,
    ...logarithmic,
    stretch: (value) => value * Math.LN10,
    unit: "",
  },
  decibels: {
    shown: (value) => 10 * Math.log10(value),
    meant: (shown) => 10 ** (shown / 10),
    ...logarithmic,
    stretch: (value) => (value * Math.LN10) / 10,
    unit: " dB",
  },
};
