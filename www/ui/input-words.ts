// The values of the user's inputs, as they are written beside a slider, in the tornado and in the report.

import { horizonWords } from "../state/problem/horizon.ts";
import type { Input } from "../state/problem/inputs.ts";
import { type Units, units } from "../state/units.ts";
import { formatAmount } from "./amounts.ts";

/** Enough for any figure that was typed, and too few to show a conversion's rounding. */
const INPUT_DIGITS = 9;

export const typed = (value: number, digits = INPUT_DIGITS) =>
  formatAmount(value, units.initial, digits);

/** "18%", "$500,000", "3 months". An amount is never a level, even where the sum is in dB. */
export function inputWords(
  { unit }: Pick<Input, "unit">,
  value: number,
  ofSum: Units,
  digits = INPUT_DIGITS,
): string {
  if (unit === "amount") return formatAmount(value, ofSum, digits, { linear: true });
  if (unit === "years") return horizonWords(value);
  return typed(value, digits) + (unit === "dB" ? " dB" : unit);
}
