// Table cells for numbers that are known by their natural logarithms, and may lie below 1e-308.

import { formatNumber, formatPowerOfTen, formatScientific } from "../state/text.ts";
import type { TableCell } from "./table.ts";

/** Empty for NaN. */
export function numberCell(value: number, digits: number): TableCell {
  return Number.isNaN(value) ? null : { show: formatNumber(value, digits), value };
}

function written(log: number, digits: number): string {
  const decades = log / Math.LN10;
  if (decades === -Infinity) return "0";
  return Math.abs(decades) < 300
    ? formatScientific(Math.exp(log), digits)
    : formatPowerOfTen(decades, digits);
}

export function logCell(log: number, digits: number): TableCell {
  return Number.isNaN(log) ? null : { show: written(log, digits), value: written(log, 12) };
}

/** With its relative error, and the digits that this supports. `error` bounds the logarithm. */
export function simulatedCell({ value, error }: { value: number; error: number }): TableCell {
  if (Number.isNaN(value) || error === 0) return logCell(value, 6);
  const relative = Math.expm1(error);
  const digits = Math.min(Math.max(Math.ceil(-Math.log10(relative)) + 1, 2), 7);
  const text = `${written(value, digits)} ± ${formatNumber(100 * relative, 2)}%`;
  return { show: text, value: text };
}

/** Five digits if its error allows them all, and otherwise like a simulated value. */
export function boundedCell(log: { value: number; error: number }): TableCell {
  return log.error < 1e-5 ? logCell(log.value, 5) : simulatedCell(log);
}
