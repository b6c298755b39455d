// Numbers with only the digits that their error supports. This runs in the worker.

import { significantDigits } from "../../lib/unstable/sum.ts";
import { toDecibels, type Units, units } from "../../state/units.ts";
import { formatAmount, formatDecibels } from "../../ui/amounts.ts";
import type { Value } from "./quantities.ts";

/** Writes a number with so many digits. `zeros` keeps trailing ones, which are known to be right. */
export type Write = (value: number, digits: number, zeros?: boolean) => string;

export const inUnit =
  (unit: Units): Write =>
  (value, digits, zeros) =>
    formatAmount(value, unit, digits, { zeros, linear: true });

export const plain = inUnit(units.initial);

const inPercent: Write = (value, digits, zeros) => `${plain(100 * value, digits, zeros)}%`;

/** A smaller probability reads better as a power of ten than in percent. */
const LEAST_IN_PERCENT = 1e-5;

/** An answer as it is shown: its figures on that scale, and how to write them. */
export interface Shown extends Value {
  write: Write;
  /** Puts another answer to the same question on the same scale. */
  scale(value: number): number;
  isInDecibels?: boolean;
}

const same = (value: number) => value;

export function asProbability(answer: Value): Shown {
  const isTiny = answer.value < LEAST_IN_PERCENT && answer.value + answer.error > 0;
  return { ...answer, write: isTiny ? plain : inPercent, scale: same };
}

/** A difference of two values of the sum, which has no level in dB. */
export const asDifference = (answer: Value, unit: Units): Shown => ({
  ...answer,
  write: inUnit(unit),
  scale: same,
});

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

/** The supported digits, at most `most` of them. A value with none is given as the range it lies in. */
export function supported(estimate: Value, most: number, write: Write = plain): string {
  const { value, error } = estimate;
  const digits = digitsOf(estimate, most);
  if (digits >= 1) return write(value, digits, error > 0);
  return value >= 0 && value <= error
    ? `under ${bound(value + error, write)}`
    : `${write(value, 2)} ± ${bound(error, write)}`;
}

/** Like `supported`, for a value of either sign, which is not "under" its error but around zero. */
export function amountText(shown: Shown, most: number): string {
  const { value, error, write } = shown;
  return error > 0 && Math.abs(value) <= error
    ? `${write(0, 1)} ± ${bound(error + Math.abs(value), write)}`
    : supported(shown, most, write);
}

/** The error of a value once `supported` has rounded it. */
export function errorAsShown(estimate: Value, most: number): number {
  const { value, error } = estimate;
  const digits = digitsOf(estimate, most);
  return digits >= 1 ? error + Math.abs(Number(value.toPrecision(digits)) - value) : error;
}

/** A number known by its natural logarithm, which may be far below the range of a float. */
export function mantissaOf({ value, error }: Value): Value & { exponent: number } {
  const exponent = Math.floor(value / Math.LN10);
  const mantissa = 10 ** (value / Math.LN10 - exponent);
  const share = Math.expm1(error + 4 * Number.EPSILON * Math.abs(value));
  return { value: mantissa, error: mantissa * share, exponent };
}

export function fromLog(log: Value, most: number): string {
  const mantissa = mantissaOf(log);
  if (digitsOf(mantissa, most) >= 1) return `${supported(mantissa, most)}e${mantissa.exponent}`;
  const highest = Math.ceil((log.value + log.error) / Math.LN10);
  return highest < 0 ? `under 1e${highest}` : "unknown";
}
