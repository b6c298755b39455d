// Numbers with only the digits that their error supports.

import type { Value } from "./quantities.ts";

/** With thousands set apart by narrow spaces, which read the same in every country. */
function spelled(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0) return "0";
  // Zeros before the point would pass for digits, if there were more than a few.
  if (size < 1e-4 || size >= 10 ** Math.min(15, digits + 4))
    return value.toExponential(digits - 1).replace("e+", "e");
  const text = size >= 10 ** digits ? String(rounded) : value.toPrecision(digits);
  return size < 1e4
    ? text
    : text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, "\u202f"));
}

/** A number that has no error, such as one that the user typed, without trailing zeros. */
export function plain(value: number, digits = 12): string {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  return spelled(value, digits)
    .replace(/(\.\d*?)0+(?=e|$)/, "$1")
    .replace(/\.(?=e|$)/, "");
}

/** At least `least` digits, and up to ten where fewer would put false zeros before the point. */
export function wholeDigits(value: number, least: number): number {
  const whole = Math.floor(Math.log10(Math.abs(value))) + 1;
  return whole > least && whole <= 10 ? whole : least;
}

/** A mean or a standard deviation. */
export const moment = (value: number) => plain(value, wholeDigits(value, 7));

/** An error bound, rounded up to one digit so that it still holds. */
export function bound(error: number): string {
  if (!Number.isFinite(error)) return "∞";
  const [mantissa, exponent] = error.toExponential(6).split("e");
  return plain(Number(`${Math.ceil(Number(mantissa))}e${exponent}`), 4);
}

/** How many digits of a value are right to within one unit of the last. */
export function supportedDigits({ value, error }: Value): number {
  if (error === 0) return Infinity;
  return value === 0
    ? 0
    : Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(2 * error)) + 1;
}

/** The supported digits, at most `most` of them. A value with none is given as the range it lies in. */
export function supported(estimate: Value, most: number): string {
  const { value, error } = estimate;
  const digits = Math.min(most, supportedDigits(estimate));
  if (error === 0) return plain(value, most);
  if (digits >= 1) return spelled(value, digits);
  return value >= 0 && value <= error
    ? `under ${bound(value + error)}`
    : `${plain(value, 2)} ± ${bound(error)}`;
}

/** The error of a value once `supported` has rounded it. */
export function errorAsShown(estimate: Value, most: number): number {
  const { value, error } = estimate;
  const digits = Math.min(most, supportedDigits(estimate));
  return digits >= 1 ? error + Math.abs(Number(value.toPrecision(digits)) - value) : error;
}

function mantissaOf({ value, error }: Value): Value & { exponent: number } {
  const exponent = Math.floor(value / Math.LN10);
  const mantissa = 10 ** (value / Math.LN10 - exponent);
  const share = Math.expm1(error + 4 * Number.EPSILON * Math.abs(value));
  return { value: mantissa, error: mantissa * share, exponent };
}

/** A number known by its natural logarithm, which may be far below the range of a float. */
export function fromLog(log: Value, most: number): string {
  const mantissa = mantissaOf(log);
  if (supportedDigits(mantissa) >= 1) return `${supported(mantissa, most)}e${mantissa.exponent}`;
  const highest = Math.ceil((log.value + log.error) / Math.LN10);
  return highest < 0 ? `under 1e${highest}` : "unknown";
}

export function relativeErrorFromLog(log: Value, most: number): number {
  const mantissa = mantissaOf(log);
  return errorAsShown(mantissa, most) / mantissa.value;
}
