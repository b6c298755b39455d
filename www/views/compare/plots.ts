import { largest, ROUNDING } from "../../compute/curves.ts";
import { asDrawn } from "../../compute/span.ts";
import type { Axis, Plot, Series } from "../../figure/plot.ts";
import { gap, line, named, sumAxis, trueDensity } from "../../figure/series.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";
import { PENS } from "../../ui/pens.ts";
import type { Comparison } from "./compute.ts";
import { fallingSeries, type Moment } from "./falling.ts";
import { describeDraws } from "./wording.ts";

/** An axis of densities, and the exact density's peak, as shares of which its limits are given. */
function densityAxis({ whole }: Comparison): { axis: Axis; peak: number } {
  const peakOf = { x: whole.x, y: whole.exact.value };
  return { axis: { label: "Density", measures: "density", peakOf }, peak: largest(peakOf.y) };
}

/** A sum with no density is drawn as the probability of each of its values. */
function discretePlot(result: Comparison): Plot {
  const atoms = result.atoms.toSorted((first, second) => first.at - second.at);
  const [x, y] = [atoms.map(({ at }) => at), atoms.map(({ mass }) => mass)];
  return {
    x: sumAxis(result),
    y: { label: "Probability", min: 0 },
    series: [{ shape: "points", pen: PENS.exact, x, y, low: y.map(() => 0), high: y }],
  };
}

/** A series that diverges runs off the plot, so that the others stay readable. */
export function densityPlot(result: Comparison): Plot {
  if (result.isDiscrete) return discretePlot(result);
  const { x, exact, mean, estimates } = result;
  const { axis, peak } = densityAxis(result);
  return {
    x: sumAxis(result),
    y: { ...axis, floor: -0.25 * peak, ceiling: 1.4 * peak },
    series: [
      ...trueDensity(x, exact.value),
      ...estimates.flatMap(({ name, pdf }) => (pdf ? [line(PENS[name], x, pdf)] : [])),
    ],
    rules: [{ label: "mean", x: mean }],
    masses: result.atoms.map(({ at, mass }) => ({ x: at, mass })),
  };
}

/** The terms of a draw are laid end to end at this many times the height of the peak. */
const BAR_HEIGHT = 1.1;

/** The density plot, with the draws filling the exact curve in place of its wash. */
export function drawsPlot(result: Comparison, moment: Moment, state: State): Plot {
  const { x, exact, estimates, draws, whole, isLogarithmic } = result;
  const plot = densityPlot(result);
  // On a logarithmic axis the figure multiplies heights by x, which a level bar has to undo.
  const drawnPeak = largest(asDrawn(whole.exact.value, whole));
  const height = (at: number) => (BAR_HEIGHT * drawnPeak) / (isLogarithmic ? at : 1);
  const start = state.model.shift || (isLogarithmic ? x[0] : 0);
  const corner = x[Math.round(0.85 * x.length)];
  const curves = plot.series.filter(({ decoration }) => !decoration);
  const fit = estimates.find(({ name }) => name === "fentonWilkinson")?.pdf;
  const fitAlone = [
    line(PENS.exact, x, exact.value),
    ...(fit
      ? [gap(PENS.fentonWilkinson, x, fit, exact.value), line(PENS.fentonWilkinson, x, fit)]
      : []),
  ];
  const { drawsAlone } = compare.get(state);
  return {
    ...plot,
    y: { ...plot.y, headroom: BAR_HEIGHT - 1 },
    series: [
      ...(draws ? fallingSeries(draws, moment, start, height) : []),
      ...(drawsAlone ? fitAlone : curves),
    ],
    rules: [],
    marks: [
      { x: corner, y: 0.8 * height(corner), label: describeDraws(moment, state), dot: false },
    ],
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

/** The errors of more estimators than this would be a tangle, so their crests are joined. */
const MOST_PLAIN_ERRORS = 3;

export function errorPlot(result: Comparison, isLogarithmic: boolean): Plot {
  const { x, estimates, exact } = result;
  const { axis, peak } = densityAxis(result);
  const errors = estimates.flatMap(({ name, pdf }) =>
    pdf ? [{ pen: PENS[name], y: pdf.map((value, index) => value - exact.value[index]) }] : [],
  );
  const across = sumAxis(result);
  const hasManyErrors = errors.length > MOST_PLAIN_ERRORS;
  const rules = result.draws ? [] : [{ label: "", x: result.mean }];
  const rounding = ROUNDING * peak;
  if (!isLogarithmic) {
    const series = errors.map(({ pen, y }) =>
      line(pen, x, largest(y) < rounding ? y.map(() => 0) : y),
    );
    const y: Axis = { ...axis, label: "Estimate − exact", floor: -peak, ceiling: peak };
    return { x: across, y, series, rules };
  }
  const series = errors.flatMap(({ pen, y }): Series[] => {
    const sizes = y.map((error) => Math.max(Math.abs(error), rounding));
    if (!hasManyErrors) return [named(line(pen, x, sizes))];
    return [
      line({ ...pen, dash: undefined, width: 1, opacity: 0.3 }, x, sizes),
      { ...line(pen, x, crestToCrest(sizes)), decoration: true, labelled: true },
    ];
  });
  // The axis holds still while K moves, so it leaves room for an error to grow and to shrink.
  const shares = estimates.flatMap(({ miss }) => (miss ? [Math.max(miss.share, ROUNDING)] : []));
  const y: Axis = {
    ...axis,
    label: "Absolute error",
    scale: "log",
    floor: (peak * Math.min(1, ...shares)) / 100,
    max: peak * Math.min(2 * Math.max(0.25, ...shares), 100),
  };
  return { x: across, y, series, rules };
}
