// Numbers and messages as text. The numbers can be pasted into a spreadsheet or a program.

/** With this many significant digits, and no trailing zeros: 0.1389, 2500, 1.34e-6. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e9);
  return isPlain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** Always with an exponent, so that a column of errors lines up: 1.438e-2. */
export function formatScientific(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return formatNumber(value);
  return value.toExponential(digits - 1).replace("e+", "e");
}

/** Ten to this power, which may lie beyond the range of a float. */
export function formatPowerOfTen(exponent: number, digits = 4): string {
  if (!Number.isFinite(exponent) || Math.abs(exponent) < 300)
    return formatNumber(10 ** exponent, digits);
  const whole = Math.floor(exponent);
  const [mantissa, carry] = (10 ** (exponent - whole)).toExponential(digits - 1).split("e");
  return `${Number(mantissa)}e${whole + Number(carry)}`;
}

/** Rounds away what arithmetic leaves in the last digits of a typed number. */
export const tidy = (value: number) => Number(value.toPrecision(12));

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A message from the library as a sentence. One that opens with a field's name keeps its case. */
export function sentence(message: string): string {
  const capital = message.replace(
    /^(the|an?|it|its|this|no|with|only|there) /,
    (word) => word[0].toUpperCase() + word.slice(1),
  );
  return /[.!?]$/.test(capital) ? capital : `${capital}.`;
}
