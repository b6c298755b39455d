// Numbers with only the digits that their error supports. This runs in the worker.

import { significantDigits } from "../../lib/unstable/sum.ts";
import { toDecibels, type Units, units } from "../../state/units.ts";
import { formatAmount, formatDecibels } from "../../ui/amounts.ts";
import type { Value } from "./question.ts";

/** Writes a number with so many digits. `zeros` keeps trailing ones, which are known to be right. */
export type Write = (value: number, digits: number, zeros?: boolean) => string;

export const inUnit =
  (unit: Units): Write =>
  (value, digits, zeros) =>
    formatAmount(value, unit, digits, { zeros, linear: true });

export const plain = inUnit(units.initial);

/** The error of a percentage is written without an exponent down to this: 0.0002%, not 2e-4%. */
const LEAST_WRITTEN_OUT = 1e-9;

const inPercent: Write = (value, digits, zeros) => {
  const isSmall = Math.abs(value) >= LEAST_WRITTEN_OUT && Math.abs(value) < LEAST_IN_PERCENT;
  const writtenOut = () => (100 * value).toLocaleString("en", { maximumSignificantDigits: digits });
  return `${isSmall ? writtenOut() : plain(100 * value, digits, zeros)}%`;
};

/** A smaller probability reads better as a power of ten than in percent. */
const LEAST_IN_PERCENT = 1e-5;

/** An answer as it is shown: its figures on that scale, and how to write them. */
export interface Shown extends Value {
  write: Write;
  /** Puts another answer to the same question on the same scale. */
  scale(value: number): number;
  isInDecibels?: boolean;
  isInPercent?: boolean;
}

const same = (value: number) => value;

export function asProbability(answer: Value): Shown {
  const isTiny = answer.value < LEAST_IN_PERCENT && answer.value + answer.error > 0;
  return { ...answer, write: isTiny ? plain : inPercent, scale: same, isInPercent: !isTiny };
}

/** A difference of two values of the sum, which has no level in dB. */
export const asDifference = (answer: Value, unit: Units): Shown => ({
  ...answer,
  write: inUnit(unit),
  scale: same,
});

export const asNumber = (answer: Value): Shown => asDifference(answer, units.initial);

/** More than the rounding of any level, and the least that is written as other than 0 dB. */
const LEAST_DECIBELS = 1e-12;

/** A value of the sum. */
export function asAmount(answer: Value, unit: Units): Shown {
  const { value, error } = answer;
  if (unit.unit !== "decibels" || value <= error) return asDifference(answer, unit);
  const level = toDecibels(value);
  return {
    value: level,
    error: Math.max(LEAST_DECIBELS, level - toDecibels(value - error)),
    write: formatDecibels,
    scale: toDecibels,
    isInDecibels: true,
  };
}

/** An error, rounded up to one digit so that it still holds. */
export function bound(error: number, write: Write = plain): string {
  if (!Number.isFinite(error)) return "∞";
  const [mantissa, exponent] = error.toExponential(6).split("e");
  return write(Number(`${Math.ceil(Number(mantissa))}e${exponent}`), 1);
}

export const digitsOf = ({ value, error }: Value, most: number) =>
  error === 0 ? most : Math.min(most, significantDigits(value, error));

/** A number as text, and the most by which that text can be off: its error and its rounding. */
export interface Written {
  text: string;
  error: number;
}

/** One digit alone would pass for a round number: 95,616 ± 2,000 would read 100,000. */
const FEWEST_DIGITS = 2;

/** At most `most` of the supported digits. A value with too few of them is written with its error. */
export function supported(estimate: Value, most: number, write: Write = plain): Written {
  const { value } = estimate;
  if (estimate.error > 0 && value >= 0 && value <= estimate.error) {
    const error = value + estimate.error;
    return { text: `under ${bound(error, write)}`, error };
  }
  const known = digitsOf(estimate, most);
  const digits = Math.max(FEWEST_DIGITS, known);
  const error = estimate.error + Math.abs(Number(value.toPrecision(digits)) - value);
  const text = write(value, digits, estimate.error > 0);
  return { text: known < digits ? `${text} ± ${bound(error, write)}` : text, error };
}

/** Like `supported`, for a value of either sign. A tiny one is written around zero, not as "under" its error. */
export function writtenAmount(shown: Shown, most: number): Written {
  const { value, write } = shown;
  if (shown.error === 0 || Math.abs(value) > shown.error) return supported(shown, most, write);
  const error = shown.error + Math.abs(value);
  return { text: `${write(0, 1)} ± ${bound(error, write)}`, error };
}

/** A number known by its natural logarithm, which may be far below the range of a float. */
function mantissaOf({ value, error }: Value): Value & { exponent: number } {
  const exponent = Math.floor(value / Math.LN10);
  const mantissa = 10 ** (value / Math.LN10 - exponent);
  const share = Math.expm1(error + 4 * Number.EPSILON * Math.abs(value));
  return { value: mantissa, error: mantissa * share, exponent };
}

/** Its error is a share of its value. */
export function fromLog(log: Value, most: number): Written {
  const { value, error, exponent } = mantissaOf(log);
  const digits = digitsOf({ value, error }, most);
  if (digits < 1) {
    const highest = Math.ceil((log.value + log.error) / Math.LN10);
    return { text: highest < 0 ? `under 1e${highest}` : "unknown", error: error / value };
  }
  const rounding = Math.abs(Number(value.toPrecision(digits)) - value);
  return { text: `${plain(value, digits, true)}e${exponent}`, error: (error + rounding) / value };
}
