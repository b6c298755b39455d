import { largest, ROUNDING } from "../../compute/curves.ts";
import type { Axis, Plot } from "../../figure/plot.ts";
import { gap, line, massesOf, trueDensity } from "../../figure/series.ts";
import type { State } from "../../state/state.ts";
import { PENS } from "../../ui/pens.ts";
import type { Comparison } from "./compute.ts";
import { fallingSeries, type Moment } from "./falling.ts";
import { describeDraws } from "./wording.ts";

const DENSITY: Axis = { label: "Density", measures: "density" };

/** A series that diverges runs off the plot, so that the others stay readable. */
export function densityPlot(result: Comparison, across: Axis): Plot {
  const { x, exact, mean, estimates } = result;
  const peak = largest(exact.value);
  return {
    x: across,
    y: { ...DENSITY, floor: -0.25 * peak, ceiling: 1.4 * peak },
    series: [
      ...trueDensity(x, exact.value),
      ...estimates.flatMap(({ name, pdf }) => (pdf ? [line(PENS[name], x, pdf)] : [])),
    ],
    rules: [{ label: "mean", x: mean }],
    masses: massesOf(result),
  };
}

/** The draws are held against two curves only: the exact one, and the lognormal fit. */
export function drawsPlot(result: Comparison, across: Axis, moment: Moment, state: State): Plot {
  const { x, exact, estimates, draws, stretch } = result;
  const start = state.model.shift ?? 0;
  const caption = describeDraws(moment, state);
  const corner = x[Math.round(0.85 * x.length)];
  const fit = estimates.find(({ name }) => name === "fentonWilkinson")?.pdf;
  const peak = largest(exact.value);
  const top = Math.min(Math.max(peak, fit ? largest(fit) : 0), 1.4 * peak);
  // In decibels the figure stretches heights by x, which the bar's own height has to undo.
  const level = stretch ? largest(exact.value.map((value, index) => value * x[index])) / peak : 0;
  const height = (at: number) => 1.14 * top * (level ? level / at : 1);
  return {
    x: across,
    y: { ...DENSITY, min: 0, max: 1.22 * top },
    series: [
      line(PENS.exact, x, exact.value),
      ...(draws ? fallingSeries(draws, moment, start || (stretch?.[0] ?? 0), height) : []),
      ...(fit
        ? [gap(PENS.fentonWilkinson, x, fit, exact.value), line(PENS.fentonWilkinson, x, fit)]
        : []),
    ],
    marks: [{ x: corner, y: 0.8 * height(corner), label: caption, dot: false }],
    masses: massesOf(result),
  };
}

/**
 * The size of an error with its dips through zero bridged: it runs from the crest of one swing to
 * that of the next, passing over any that is lower than both its neighbours.
 */
function crestToCrest(sizes: Float64Array): Float64Array {
  const last = sizes.length - 1;
  const crests = [...sizes.keys()]
    .filter((i) => !(sizes[i - 1] > sizes[i]) && !(sizes[i + 1] >= sizes[i]))
    .filter((i, k, all) => !(sizes[all[k - 1]] > sizes[i] && sizes[all[k + 1]] > sizes[i]));
  const bridged = sizes.slice();
  for (const [k, from] of crests.entries()) {
    const to = crests[k + 1] ?? last;
    for (let i = from + 1; i < to; i++)
      bridged[i] = Math.max(
        sizes[i],
        sizes[from] * (sizes[to] / sizes[from]) ** ((i - from) / (to - from)),
      );
  }
  return bridged;
}

export function errorPlot(result: Comparison, across: Axis, isLogarithmic: boolean): Plot {
  const { x, estimates, exact } = result;
  const peak = largest(exact.value);
  const errors = estimates.flatMap(({ name, pdf }) =>
    pdf ? [{ pen: PENS[name], y: pdf.map((value, index) => value - exact.value[index]) }] : [],
  );
  const rules = [{ label: "", x: result.mean }];
  const rounding = ROUNDING * peak;
  if (!isLogarithmic) {
    const series = errors.map(({ pen, y }) =>
      line(pen, x, largest(y) < rounding ? y.map(() => 0) : y),
    );
    const y: Axis = { ...DENSITY, label: "Estimate − exact", floor: -peak, ceiling: peak };
    return { x: across, y, series, rules };
  }
  const series = errors.flatMap(({ pen, y }) => {
    const sizes = y.map((error) => Math.max(Math.abs(error), rounding));
    return [
      line({ ...pen, dash: undefined, width: 1, opacity: 0.3 }, x, sizes),
      { ...line(pen, x, crestToCrest(sizes)), decoration: true, labelled: true },
    ];
  });
  // The axis holds still while K moves, so it leaves room for an error to grow and to shrink.
  const worst = Math.max(...errors.map(({ y }) => largest(y)));
  const best = Math.min(peak, ...errors.map(({ y }) => largest(y)));
  const y: Axis = {
    ...DENSITY,
    label: "Absolute error",
    scale: "log",
    floor: best / 100,
    max: Math.min(2 * Math.max(worst, peak / 4), 100 * peak),
  };
  return { x: across, y, series, rules };
}
