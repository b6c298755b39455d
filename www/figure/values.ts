// A plot's numbers, for the read-out, the table and the CSV file.

import type { Cell } from "../ui/download.ts";
import { formatValue, positionOf } from "./axes.ts";
import type { Axis, Plot, Series } from "./plot.ts";

/** The curves that carry information of their own. */
export const listed = (plot: Plot) => plot.series.filter(({ decoration }) => !decoration);

/** Where each of a series' values lies: for bars, at their middles. */
export function abscissas({ shape, x, y }: Series): number[] {
  return Array.from(y, (_, index) => (shape === "bars" ? (x[index] + x[index + 1]) / 2 : x[index]));
}

/** The index of the entry nearest to `target`, or -1 if there is none. */
export function nearest(list: ArrayLike<number>, target: number): number {
  let [best, gap] = [-1, Infinity];
  for (let index = 0; index < list.length; index++) {
    const distance = Math.abs(list[index] - target);
    if (distance < gap) [best, gap] = [index, distance];
  }
  return best;
}

function cell(axis: Axis, value: number): Cell {
  if (Number.isNaN(value)) return null;
  if (axis.scale === "decibels") return positionOf(axis, value);
  return axis.scale === "log10" ? formatValue(axis, value, 12) : value;
}

/** One row for each x, and one column for each curve and each end of its error bars. */
export function tabulate(plot: Plot): { headings: string[]; rows: Cell[][] } {
  const { heat } = plot;
  if (heat) {
    const width = heat.x.length;
    const rows = Array.from(heat.values, (value, index) => [
      cell(plot.x, heat.x[index % width]),
      cell(plot.y, heat.y[Math.floor(index / width)]),
      cell(heat.colors, value),
    ]);
    return { headings: [plot.x.label, plot.y.label, heat.colors.label], rows };
  }
  const columns = new Map<string, Map<number, number>>();
  for (const series of listed(plot)) {
    const places = abscissas(series);
    for (const [suffix, values] of [
      ["", series.y],
      [", low", series.low],
      [", high", series.high],
    ] as const) {
      if (!values) continue;
      const column = columns.get(series.pen.label + suffix) ?? new Map();
      for (const [index, x] of places.entries()) column.set(x, values[index]);
      columns.set(series.pen.label + suffix, column);
    }
  }
  const all = [...columns.values()];
  const xs = [...new Set(all.flatMap((column) => [...column.keys()]))].sort((a, b) => a - b);
  return {
    headings: [plot.x.label, ...columns.keys()],
    rows: xs.map((x) => [
      cell(plot.x, x),
      ...all.map((column) => cell(plot.y, column.get(x) ?? Number.NaN)),
    ]),
  };
}
