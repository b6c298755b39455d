import type { Plot, Series } from "../../figure/plot.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import type { Analysis, FitName, Fitted } from "./compute.ts";

export const FIT_PENS: Record<FitName, Pen> = {
  lognormal: { ...PENS.fentonWilkinson, id: "lognormal", label: "Lognormal", short: undefined },
  hermite: PENS.hermite,
  laguerre: PENS.laguerre,
};

const NOISE_PEN: Pen = {
  ...PENS.data,
  id: "sampling-noise",
  label: "Sampling noise",
  short: "Noise",
};

const measureOf = ({ units }: Analysis) => units && ("sum" as const);

function eachFit(
  { fits }: Analysis,
  draw: (fit: Fitted, pen: Pen) => Series[] | undefined,
): Series[] {
  return Object.entries(fits).flatMap(([name, fit]) => draw(fit, FIT_PENS[name as FitName]) ?? []);
}

/** On a logarithmic axis the heights are per decade, so that areas are still shares of the data. */
export function densityPlot(analysis: Analysis): Plot {
  const { x, edges, shares, logarithmic, range } = analysis;
  // In decibels, the figure converts plain densities itself.
  const perDecade = logarithmic && analysis.units?.unit !== "decibels";
  const position = perDecade ? Math.log10 : (value: number) => value;
  const bars = shares.map(
    (share, bin) => share / (position(edges[bin + 1]) - position(edges[bin])),
  );
  const heights = (pdf: Float64Array) =>
    perDecade ? pdf.map((value, index) => value * x[index] * Math.LN10) : pdf;
  const peak = Math.max(...bars);
  return {
    x: {
      label: "Value",
      symbol: "x",
      measures: measureOf(analysis),
      scale: logarithmic ? "log" : "linear",
      min: range[0],
      max: range[1],
    },
    y: {
      label: perDecade ? "Density per decade" : "Density",
      measures: "density",
      floor: -0.25 * peak,
      ceiling: 1.5 * peak,
    },
    series: [
      { shape: "bars", pen: PENS.data, x: edges, y: bars },
      ...eachFit(analysis, ({ pdf }, pen) => pdf && [{ shape: "line", pen, x, y: heights(pdf) }]),
    ],
  };
}

export function quantilePlot(analysis: Analysis): Plot {
  const x = analysis.quantiles.plot;
  const { low, high } = analysis.intervals.plot;
  const [least, most] = [x[0], x[x.length - 1]];
  const isWide = most > 8 * least;
  const scale = isWide ? "log" : "linear";
  const floor = isWide ? least / 10 : 2 * least - most;
  const ceiling = isWide ? 10 * most : 2 * most - least;
  // The least of some rounded values may stand for anything down to zero, which has no logarithm.
  const lowInView = isWide ? low.map((value) => Math.max(value, floor)) : low;
  return {
    x: { label: "Quantile of the data", symbol: "x", scale, measures: measureOf(analysis) },
    y: {
      label: "Quantile of the fit",
      scale,
      measures: measureOf(analysis),
      floor,
      ceiling,
    },
    series: [
      { shape: "area", pen: NOISE_PEN, x, low: lowInView, y: high, unfitted: true },
      { shape: "line", pen: { ...PENS.data, width: 1 }, x, y: x },
      ...eachFit(
        analysis,
        ({ quantiles }, pen) => quantiles && [{ shape: "line", pen, x, y: quantiles.plot }],
      ),
    ],
  };
}

/** Scores have no natural zero, so they are shown above the best of both expansions. */
export function scorePlot(analysis: Analysis): Plot {
  const { hermite, laguerre } = analysis.fits;
  const all = [hermite, laguerre]
    .flatMap(({ scores }) => [...(scores ?? [])])
    .filter(Number.isFinite);
  const least = Math.min(...all);
  // Differences below this are far within the scores' noise, and are drawn at the foot of the plot.
  const floor = Math.abs(least) / analysis.size / 3;
  const series = eachFit(analysis, ({ scores, parameters }, pen) => {
    if (!scores) return undefined;
    const y = scores.map((score) => Math.max(score - least, floor));
    const order = parameters?.order ?? 0;
    return [
      { shape: "line", pen, x: y.map((_, index) => index), y },
      { shape: "points", pen, x: [order], y: [y[order] ?? Number.NaN], decoration: true },
    ];
  });
  return {
    x: { label: "Order K", symbol: "K", scale: "integer", min: 0 },
    y: { label: "Score above the best", scale: "log", ceiling: Math.abs(least) },
    series,
  };
}
