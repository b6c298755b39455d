// A plot's numbers, for the read-out, the table and the CSV file.

import type { Cell } from "../ui/download.ts";
import { formatValue, positionOf } from "./axes.ts";
import type { Axis, Heat, Plot, Series } from "./plot.ts";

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

interface Table {
  headings: string[];
  rows: Cell[][];
}

/** Values along x, of which several may share one x. */
interface Column {
  heading: string;
  entries: [x: number, value: Cell][];
}

function heatTable(plot: Plot, heat: Heat): Table {
  const width = heat.x.length;
  const rows = Array.from(heat.values, (value, index) => [
    cell(plot.x, heat.x[index % width]),
    cell(plot.y, heat.y[Math.floor(index / width)]),
    cell(heat.colors, value),
  ]);
  return { headings: [plot.x.label, plot.y.label, heat.colors.label], rows };
}

/** One row for each point, in the order in which it is drawn. */
function scatterTable(plot: Plot): Table {
  const rows = listed(plot).flatMap(({ pen, x, y, sizes }) =>
    Array.from(x, (at, index) => [
      cell(plot.x, at),
      cell(plot.y, y[index]),
      pen.label,
      sizes?.[index] ?? null,
    ]),
  );
  return { headings: [plot.x.label, plot.y.label, "Part of", "Size"], rows };
}

/** A column for each curve, each end of its error bars and its sizes; then the marked points and the stems. */
function columnsOf(plot: Plot): Column[] {
  const columns = new Map<string, Column["entries"]>();
  const add = (heading: string, x: number, value: Cell) => {
    if (!columns.has(heading)) columns.set(heading, []);
    columns.get(heading)?.push([x, value]);
  };
  for (const series of listed(plot)) {
    const { pen, y, low, high, sizes } = series;
    for (const [index, x] of abscissas(series).entries()) {
      add(pen.label, x, cell(plot.y, y[index]));
      if (low) add(`${pen.label}, low`, x, cell(plot.y, low[index]));
      if (high) add(`${pen.label}, high`, x, cell(plot.y, high[index]));
      if (sizes) add(`${pen.label}, size`, x, sizes[index]);
    }
  }
  for (const { x, y, label, dot = true } of plot.marks ?? [])
    if (dot) add(label || "Marked point", x, cell(plot.y, y));
  for (const { x, mass, pen } of plot.masses ?? [])
    add(
      pen?.label ? `${pen.label}, probability at this value` : "Probability at this value",
      x,
      mass,
    );
  return [...columns].map(([heading, entries]) => ({ heading, entries }));
}

/** One row for each x, or as many as it takes where a curve has several points at one x. */
function curveTable(plot: Plot): Table {
  const columns = columnsOf(plot);
  const valuesAt = new Map<number, Cell[][]>();
  for (const [index, { entries }] of columns.entries()) {
    for (const [x, value] of entries) {
      if (!valuesAt.has(x))
        valuesAt.set(
          x,
          columns.map(() => []),
        );
      valuesAt.get(x)?.[index].push(value);
    }
  }
  const rows = [...valuesAt]
    .sort(([first], [second]) => first - second)
    .flatMap(([x, lists]) =>
      Array.from({ length: Math.max(...lists.map(({ length }) => length)) }, (_, tie) => [
        cell(plot.x, x),
        ...lists.map((values) => values[tie] ?? null),
      ]),
    );
  return { headings: [plot.x.label, ...columns.map(({ heading }) => heading)], rows };
}

/** Every value that a plot draws. */
export function tabulate(plot: Plot): Table {
  if (plot.heat) return heatTable(plot, plot.heat);
  return plot.scatter ? scatterTable(plot) : curveTable(plot);
}
