import { inDecades } from "../../../figure/axes.ts";
import type { Axis, Plot, Series } from "../../../figure/plot.ts";
import { line } from "../../../figure/series.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import type { TiltedTerm } from "./compute.ts";
import { DRAWS, FORMS, forEach, LAWS, SAMPLERS } from "./term.ts";

const TILTED: Pen = { ...PENS.exact, label: "Tilted" };
const UNTILTED: Pen = { ...PENS.reference, label: "Untilted" };
/** How far below its peak the logarithmic density plot reaches. */
const DECADES = 6;

/** A further curve in the style of `pen`, which shares its entry in the legend. */
function variant(pen: Pen, index: number, name: string): Pen {
  return index === 0 ? pen : { ...pen, label: `${pen.label}, ${name}` };
}

export function densityPlot(
  { x, range, untilted, densities, histogram }: TiltedTerm,
  isLogarithmic: boolean,
): Plot {
  const heights = isLogarithmic ? inDecades : (logs: Float64Array) => logs.map(Math.exp);
  const guide = (series: Series): Series => ({ ...series, unfitted: true });
  const curves = densities.flatMap(({ theta, exact, laws }, index) => [
    line(variant(TILTED, index, `θ = ${theta}`), x, heights(exact)),
    ...Object.values(
      forEach(LAWS, (law) =>
        guide(line(variant(LAWS[law], index, `θ = ${theta}`), x, heights(laws[law]))),
      ),
    ),
  ]);
  const peak = Math.max(...densities.map(({ exact }) => Math.max(...exact))) / Math.LN10;
  // A wide term has a needle next to 0, which may run off the plot so that the rest shows.
  const pastNeedle = densities.map(({ exact }) => Math.max(...exact.subarray(exact.length / 25)));
  const ceiling = 2 * Math.exp(Math.max(...pastNeedle));
  const bars: Series = {
    shape: "bars",
    pen: DRAWS,
    x: histogram.edges,
    y: histogram.heights,
  };
  const y: Axis = isLogarithmic
    ? { label: "Density", measures: "density", scale: "log10", floor: peak - DECADES }
    : { label: "Density", measures: "density", min: 0, ceiling };
  return {
    x: {
      label: "Value of the term, x",
      symbol: "x",
      measures: "sum",
      min: range[0],
      max: range[1],
    },
    y,
    series: [
      ...curves.slice(0, 1),
      ...(isLogarithmic ? [] : [guide(bars)]),
      guide(line(UNTILTED, x, heights(untilted))),
      ...curves.slice(1),
    ],
  };
}

function againstTheta(
  { sweeps: [{ theta }], densities }: TiltedTerm,
  y: Axis,
  series: Series[],
  label = "",
): Plot {
  return {
    x: { label: "Tilt θ", symbol: "θ", scale: "log", min: theta[0], max: theta.at(-1) },
    y,
    series,
    rules: [{ label, x: densities[0].theta }],
  };
}

export function laplacePlot(result: TiltedTerm, power: number, showsErrors: boolean): Plot {
  const { theta, logLaplace, forms } = result.sweeps[0];
  const heights = showsErrors
    ? (logs: Float64Array) => logs.map((log, index) => Math.expm1(log - logLaplace[index]))
    : inDecades;
  const closed = Object.values(
    forEach(FORMS, (form) => line(FORMS[form], theta, heights(forms[form]))),
  );
  if (showsErrors) return againstTheta(result, { label: "Relative error" }, closed);
  const label = power === 0 ? "Mean of exp(−θX)" : `Mean of X^${power} exp(−θX)`;
  return againstTheta(result, { label, scale: "log10" }, [
    line(PENS.exact, theta, inDecades(logLaplace)),
    ...closed,
  ]);
}

export function acceptancePlot(result: TiltedTerm): Plot {
  const series = result.sweeps.flatMap(({ sigma, theta, rates }, index) =>
    Object.values(
      forEach(SAMPLERS, (name) =>
        line(variant(SAMPLERS[name], index, `σ = ${sigma}`), theta, rates[name]),
      ),
    ),
  );
  // The room above 1 is for the rule's label.
  return againstTheta(result, { label: "Share accepted", min: 0, max: 1.19 }, series, "your θ");
}
