// The unit in which values of the sum are shown. The model and every result stay in plain numbers.

import * as read from "../lib/runtime/read.ts";
import { field, Slice } from "./slice.ts";
import type { State } from "./state.ts";

export const LONGEST_CURRENCY = 4;

const readCurrency: read.Reader<string> = (value, name) => {
  const text = read.text(value, name);
  if (text.length > LONGEST_CURRENCY)
    throw read.invalid(name, value, `at most ${LONGEST_CURRENCY} characters`);
  return text;
};

export const units = new Slice("units", {
  unit: field(read.choice(["plain", "money", "decibels"]), "plain"),
  /** Written before a sum of money, such as "$". It may be empty. */
  currency: field(readCurrency, ""),
});

export type Units = typeof units.initial;

export const isInDecibels = (state: State) => units.get(state).unit === "decibels";

/** The natural logarithm of one decibel of power: a σ of 8 dB is 8 times this. */
export const DECIBEL = Math.LN10 / 10;

export const toDecibels = (value: number) => 10 * Math.log10(value);
export const fromDecibels = (level: number) => 10 ** (level / 10);
