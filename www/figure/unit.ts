// Puts a plot in the page's unit. Views hand over plain numbers, and say what each axis measures.

import { DECIBEL, type Units } from "../state/units.ts";
import type { Axis, Plot, Series } from "./plot.ts";

/** An axis that reaches below zero has no levels, and stays in plain numbers. */
function amountAxis(plot: Plot, side: "x" | "y", units: Units): Axis {
  const axis = plot[side];
  if (axis.measures !== "sum" || axis.scale === "log10") return axis;
  if (units.unit !== "decibels")
    return { ...axis, units, ...(axis.perDecade && { label: `${axis.label}, on a log scale` }) };
  const isSigned = plot.series.some((series) => Array.from(series[side]).some((at) => at < 0));
  if (isSigned) return { ...axis, units: { ...units, unit: "plain" } };
  return { ...axis, units, scale: "decibels", label: `${axis.label}, in dB` };
}

/** One dB or one decade along a logarithmic x axis. */
interface Step {
  name: string;
  /** The natural logarithm of the factor between its two ends. */
  ln: number;
}

/** The step per which densities must be drawn on this axis, so that areas are probabilities. */
function stepOf({ scale, perDecade }: Axis, { unit }: Units): Step | undefined {
  if (scale === "decibels" || (perDecade && unit === "decibels"))
    return { name: "dB", ln: DECIBEL };
  return perDecade ? { name: "decade", ln: Math.LN10 } : undefined;
}

/** How much of the sum one step spans at each point, or across each bar. */
function widthsOfAStep({ shape, x }: Pick<Series, "x"> & Partial<Series>, step: Step): number[] {
  return Array.from(x, (at, index) =>
    shape === "bars" ? (step.ln * (x[index + 1] - at)) / Math.log(x[index + 1] / at) : step.ln * at,
  );
}

const peak = (values: ArrayLike<number> = []) =>
  Math.max(...Array.from(values).filter(Number.isFinite));

/** Turns densities into those of the logarithm, so that areas over its axis are probabilities. */
function perStep(plot: Plot, step: Step): Plot {
  const takesLogs = plot.y.scale === "log10";
  const times = (density: number, factor: number) =>
    takesLogs ? density + Math.log10(factor) : density * factor;
  const scaled = (values: ArrayLike<number>, widths: number[]) =>
    Float64Array.from(values, (density, index) => times(density, widths[index]));
  const rescaled = <Curve extends Pick<Series, "x" | "y"> & Partial<Series>>(curve: Curve) => {
    const widths = widthsOfAStep(curve, step);
    const { y, low, high } = curve;
    return {
      ...curve,
      y: scaled(y, widths),
      low: low && scaled(low, widths),
      high: high && scaled(high, widths),
    };
  };
  const series = plot.series.map(rescaled);
  const yardstick = plot.y.peakOf ?? plot.series[0] ?? { x: [], y: [] };
  const [before, after] = [peak(yardstick.y), peak(rescaled(yardstick).y)];
  const growth = takesLogs ? 10 ** (after - before) : after / before;
  const [min, max, floor, ceiling] = [plot.y.min, plot.y.max, plot.y.floor, plot.y.ceiling].map(
    (limit) => limit && (growth > 0 ? times(limit, growth) : undefined),
  );
  return {
    ...plot,
    y: { ...plot.y, label: `${plot.y.label} per ${step.name}`, min, max, floor, ceiling },
    series,
    marks: plot.marks?.map((mark) => ({ ...mark, y: times(mark.y, mark.x * step.ln) })),
    rules: plot.rules?.filter(({ x }) => x !== undefined),
  };
}

export function inUnit(plot: Plot, units: Units): Plot {
  const shown = { ...plot, x: amountAxis(plot, "x", units), y: amountAxis(plot, "y", units) };
  const step = stepOf(shown.x, units);
  if (shown.y.measures !== "density") return shown;
  if (step) return perStep(shown, step);
  // A density per dollar is a number that nobody reads.
  const isUnnumbered = units.unit === "money" && (shown.y.scale ?? "linear") === "linear";
  return { ...shown, y: { ...shown.y, isUnnumbered } };
}
