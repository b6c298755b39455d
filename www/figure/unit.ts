// Puts a plot in the page's unit. Views hand over plain numbers, and say what each axis measures.

import { DECIBEL, toDecibels, type Units } from "../state/units.ts";
import type { Axis, Plot, Series } from "./plot.ts";

/** An axis that reaches below zero has no levels, and stays in plain numbers. */
function amountAxis(plot: Plot, side: "x" | "y", units: Units): Axis {
  const axis = plot[side];
  if (axis.measures !== "sum" || axis.scale === "log10") return axis;
  if (units.unit !== "decibels") return { ...axis, units };
  const isSigned = plot.series.some((series) => Array.from(series[side]).some((at) => at < 0));
  if (isSigned) return { ...axis, units: { ...units, unit: "plain" } };
  return { ...axis, units, scale: "decibels", label: `${axis.label}, in dB` };
}

/** How much of the sum one decibel spans at each point, or across each bar. */
function widthsOfADecibel({ shape, x }: Series): number[] {
  return Array.from(x, (at, index) =>
    shape === "bars"
      ? (x[index + 1] - at) / (toDecibels(x[index + 1]) - toDecibels(at))
      : at * DECIBEL,
  );
}

const peak = (values: ArrayLike<number> = []) =>
  Math.max(...Array.from(values).filter(Number.isFinite));

/** Turns densities into those of the level, so that areas over a dB axis are probabilities. */
function perDecibel(plot: Plot): Plot {
  const takesLogs = plot.y.scale === "log10";
  const times = (density: number, factor: number) =>
    takesLogs ? density + Math.log10(factor) : density * factor;
  const series = plot.series.map((one) => {
    const widths = widthsOfADecibel(one);
    const scaled = (values: ArrayLike<number>) =>
      Float64Array.from(values, (density, index) => times(density, widths[index]));
    const { y, low, high } = one;
    return { ...one, y: scaled(y), low: low && scaled(low), high: high && scaled(high) };
  });
  // The axis's limits keep their proportion to the first curve.
  const [before, after] = [peak(plot.series[0]?.y), peak(series[0]?.y)];
  const growth = takesLogs ? 10 ** (after - before) : after / before;
  const [min, max, floor, ceiling] = [plot.y.min, plot.y.max, plot.y.floor, plot.y.ceiling].map(
    (limit) => limit && (growth > 0 ? times(limit, growth) : undefined),
  );
  return {
    ...plot,
    y: { ...plot.y, label: `${plot.y.label} per dB`, min, max, floor, ceiling },
    series,
    marks: plot.marks?.map((mark) => ({ ...mark, y: times(mark.y, mark.x * DECIBEL) })),
    rules: plot.rules?.filter(({ x }) => x !== undefined),
  };
}

export function inUnit(plot: Plot, units: Units): Plot {
  const shown = { ...plot, x: amountAxis(plot, "x", units), y: amountAxis(plot, "y", units) };
  return shown.x.scale === "decibels" && shown.y.measures === "density" ? perDecibel(shown) : shown;
}
