import type { Axis, Plot, Series } from "../../figure/plot.ts";
import { PENS } from "../../ui/pens.ts";
import type { Comparison } from "./compute.ts";
import type { EstimatorName } from "./estimators.ts";

export const largest = (values: Float64Array) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);

export function xAxis({ range, logRange }: Comparison): Axis {
  const [min, max] = logRange ?? range;
  const axis: Axis = { label: "Value of the sum, x", symbol: "x", min, max };
  return logRange ? { ...axis, label: `${axis.label}, on a log scale`, scale: "log" } : axis;
}

function curves(
  { x, estimates }: Comparison,
  heights: (pdf: Float64Array) => Float64Array,
): Series[] {
  return Object.entries(estimates).flatMap(([name, { pdf }]) =>
    pdf ? [{ shape: "line", pen: PENS[name as EstimatorName], x, y: heights(pdf) }] : [],
  );
}

/** A series that diverges runs off the plot, so that the others stay readable. */
export function densityPlot(result: Comparison, across: Axis): Plot {
  const { x, exact, mean } = result;
  const peak = largest(exact.value);
  return {
    x: across,
    y: { label: "Density", floor: -0.25 * peak, ceiling: 1.4 * peak },
    series: [
      { shape: "area", pen: { ...PENS.exact, color: "wash" }, x, y: exact.value, decoration: true },
      { shape: "line", pen: PENS.exact, x, y: exact.value },
      ...curves(result, (pdf) => pdf),
    ],
    rules: [{ label: "mean", x: mean }],
  };
}

export function errorPlot(result: Comparison, across: Axis, isLogarithmic: boolean): Plot {
  const exact = result.exact.value;
  const peak = largest(exact);
  const measure = isLogarithmic ? Math.abs : (error: number) => error;
  const series = curves(result, (pdf) => pdf.map((value, index) => measure(value - exact[index])));
  // Three decades under the best estimator's worst error leave room for its dips.
  const best = Math.min(peak, ...series.map(({ y }) => largest(y as Float64Array)));
  const y: Axis = isLogarithmic
    ? {
        label: "Absolute error",
        scale: "log",
        floor: Math.max(best / 1e3, peak / 1e17),
        ceiling: 100 * peak,
      }
    : { label: "Estimate − exact", floor: -peak, ceiling: peak };
  return { x: across, y, series, rules: [{ label: "", x: result.mean }] };
}
