// The table of the data's percentiles beside each fit's.

import { formatNumber } from "../../state/text.ts";
import { toDecibels } from "../../state/units.ts";
import { h } from "../../ui/dom.ts";
import type { TableCell } from "../../ui/table.ts";
import type { Analysis } from "./compute.ts";
import { figureOf } from "./wording.ts";

export function percentileRows(analysis: Analysis): TableCell[][] {
  const { tableLevels, quantiles, intervals, fits, size } = analysis;
  const { low, high } = intervals.table;
  const inDecibels = analysis.units?.unit === "decibels";
  const cell = (index: number, value = Number.NaN): TableCell => {
    if (Number.isNaN(value)) return null;
    // The title names decibels, so that the columns fit.
    const text = inDecibels ? toDecibels(value).toFixed(2) : figureOf(value, analysis);
    const [arrow, word] = value > high[index] ? ["↑", "too high"] : ["↓", "too low"];
    if (value >= low[index] && value <= high[index]) return { show: text, value };
    const flag = h("span", { role: "img", "aria-label": word, title: word }, `${arrow}\u2009`);
    return { show: h("span", { class: "missed" }, flag, text), value };
  };
  // Further out, the data's own percentile would only repeat their largest value.
  const isSeen = (index: number) => tableLevels[index] < 0.999 || size >= 1000;
  return Array.from(tableLevels, (level, index) => [
    `${formatNumber(100 * level)}%`,
    cell(index, quantiles.table[index]),
    ...Object.values(fits).map((fit) => cell(index, fit.quantiles?.table[index])),
  ]).filter((_, index) => isSeen(index));
}
