// Numbers as people say them. A screen writes every value of the sum with `formatAmount`, and the
// ticks of an axis follow the same rules (crate/plots/src/ticks.rs). Files get all the digits.

import { formatNumber, formatScientific } from "../state/text.ts";
import { toDecibels, type Units } from "../state/units.ts";

const POWER_NAMES = ["", "", " million", " billion", " trillion"];

/** Amounts of a size outside this range are written with an exponent. */
const [SMALLEST, LARGEST] = [1e-3, 1e15];

export interface AmountOptions {
  /** Keeps trailing zeros, where the count of digits says how well the value is known. */
  zeros?: boolean;
  /** For a difference, such as an error or a standard deviation, which has no level in dB. */
  linear?: boolean;
}

/** The sign, if any, and then the rest: digits, and a word or an exponent. */
function spoken(value: number, digits: number, zeros: boolean): [string, string] {
  const size = Math.abs(Number(value.toPrecision(digits)));
  const sign = value < 0 ? "-" : "";
  if (size === 0) return ["", "0"];
  if (size < SMALLEST || size >= LARGEST)
    return [sign, (zeros ? formatScientific : formatNumber)(size, digits)];
  const thousands = size < 1e6 ? 0 : Math.floor(Number(size.toExponential().split("e")[1]) / 3);
  const text = (size / 1000 ** thousands).toLocaleString("en", {
    minimumSignificantDigits: zeros ? digits : 1,
    maximumSignificantDigits: digits,
  });
  return [sign, text + POWER_NAMES[thousands]];
}

/** What goes before an amount. A code such as "CHF" is set apart from it, and a sign is not. */
export function currencyOf({ unit, currency }: Units): string {
  if (unit !== "money") return "";
  return /\p{L}$/u.test(currency) ? `${currency}\u00a0` : currency;
}

/** A value of the sum, given as a plain number: "10.84 million", "$1,250", "-75 dB". */
export function formatAmount(
  value: number,
  units: Units,
  digits = 4,
  { zeros = false, linear = false }: AmountOptions = {},
): string {
  if (units.unit === "decibels" && !linear && value > 0 && value < Infinity)
    return formatDecibels(toDecibels(value), digits, zeros);
  if (!Number.isFinite(value)) return formatNumber(value);
  const [sign, text] = spoken(value, digits, zeros);
  return sign + currencyOf(units) + text;
}

/** A number that is already in dB. What rounding leaves of a level of 0 dB is dropped. */
export function formatDecibels(level: number, digits = 4, zeros = false): string {
  return `${spoken(Math.abs(level) < 1e-12 ? 0 : level, digits, zeros).join("")} dB`;
}

/** A probability, with `digits` digits of its smaller tail: "2.5%", "99.9987%", "3.2e-9". */
export function formatPercent(probability: number, digits = 4): string {
  if (!(probability >= 1e-5)) return probability === 0 ? "0%" : formatNumber(probability, digits);
  const tail = 1 - probability;
  if (tail > 0 && tail < 1e-7) return `1 − ${formatNumber(tail, digits)}`;
  const nines = tail > 0 && tail < 0.1 ? Math.floor(-Math.log10(tail)) : 0;
  return `${formatNumber(100 * probability, Math.min(15, digits + nines))}%`;
}
