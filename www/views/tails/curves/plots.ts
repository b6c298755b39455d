import { fitX, fitY, inDecades } from "../../../figure/axes.ts";
import type { Axis, Mark, Plot, Series } from "../../../figure/plot.ts";
import type { Simulated } from "../../../lib/importance.ts";
import { formatNumber, formatPowerOfTen } from "../../../state/text.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import { typeset } from "../../../ui/powers.ts";
import type { Place, Tails } from "./compute.ts";
import { ESTIMATOR_NAMES, type Side } from "./estimators.ts";

const UNCERTAINTY: Pen = { id: "exact-error", label: "Error of the exact value", color: "grey" };
/** The error plots' range, in decades. */
const ERRORS = { floor: -10, ceiling: 4 };

function xAxis({ axes, depth }: Tails, side: Side): Axis {
  const {
    label,
    symbol,
    range: [min, max],
  } = axes[side];
  return { label, symbol, scale: "log", measures: "sum", min, max, key: depth.asked };
}

/** Where the points of a tail, or the rows of the table, lie along that tail's axis. */
function along({ axes, points }: Tails, side: Side, place: Place = side): Float64Array {
  const { origin, sign } = axes[side];
  return points[place].x.map((value) => sign * (value - origin));
}

/** The logarithms that importance sampling found at the table's rows, with NaN where it found none. */
export function sampledLogs({ sampled, points: { rows } }: Tails): Simulated[] {
  const name = rows.quantity === "logPdf" ? "logPdf" : "logCdf";
  return Array.from(
    rows.x,
    (_, row) => sampled.found[row]?.[name] ?? { value: Number.NaN, error: Number.NaN },
  );
}

function curves(
  result: Tails,
  side: Side,
  heights: (logs: Float64Array) => Float64Array,
): Series[] {
  const x = along(result, side);
  return ESTIMATOR_NAMES.flatMap((name): Series[] => {
    const logs = result.estimates[name][side];
    return logs?.some(Number.isFinite)
      ? [{ shape: "line", pen: PENS[name], x, y: heights(logs) }]
      : [];
  });
}

function dots(
  result: Tails,
  side: Side,
  height: (found: Simulated, row: number) => number,
): Series[] {
  const logs = sampledLogs(result);
  if (side === "right" || !logs.some(({ value }) => Number.isFinite(value))) return [];
  const x = along(result, side, "rows");
  return [
    { shape: "points", pen: { ...PENS.importanceSampling, width: 2.8 }, x, y: logs.map(height) },
  ];
}

/** More rows than this would crowd the plot with their values. */
const MOST_MARKED = 4;

function askedFor(result: Tails): Mark[] {
  const { x, exact } = result.points.rows;
  if (!result.areRowsAsked || x.length > MOST_MARKED) return [];
  const heights = inDecades(exact.value);
  return Array.from(along(result, "left", "rows"), (at, row) => ({
    x: at,
    y: heights[row],
    label: typeset(`${formatPowerOfTen(heights[row], 2)} at ${formatNumber(x[row])}`),
  }));
}

/** The axes follow the exact tail, so an estimator that strays runs off the plot. */
export function tailPlot(result: Tails, side: Side): Plot {
  const { exact, quantity } = result.points[side];
  const label = { logPdf: "Density", logCdf: "Probability below x", logSf: "Probability above x" }[
    quantity
  ];
  const others = [
    ...curves(result, side, inDecades),
    ...dots(result, side, ({ value }) => value / Math.LN10).map((series) => {
      const ends = (sign: number) =>
        sampledLogs(result).map(({ value, error }) => (value + sign * error) / Math.LN10);
      return { ...series, low: ends(-1), high: ends(1) };
    }),
  ];
  return {
    x: xAxis(result, side),
    y: {
      label,
      scale: "log10",
      measures: quantity === "logPdf" ? "density" : undefined,
      key: result.depth.asked,
    },
    series: [
      {
        shape: "line",
        pen: PENS.exact,
        x: along(result, side),
        y: inDecades(exact.value),
      },
      ...others.map((series) => ({ ...series, unfitted: true })),
    ],
    marks: side === "left" ? askedFor(result) : [],
    rules:
      result.atom && quantity === "logCdf"
        ? [{ label: "no term occurs", y: Math.log10(result.atom.mass) }]
        : [],
  };
}

/** log₁₀|e^gap − 1|, also where e^gap overflows. */
function relativeError(gap: number): number {
  return gap > 40 ? gap / Math.LN10 : Math.log10(Math.abs(Math.expm1(gap)));
}

export function errorPlot(result: Tails, side: Side): Plot {
  const { exact } = result.points[side];
  const series = [
    ...curves(result, side, (logs) =>
      // A method that is exact here runs along the foot of the plot.
      logs.map((log, index) => Math.max(relativeError(log - exact.value[index]), ERRORS.floor)),
    ),
    ...dots(result, side, ({ value }, row) =>
      relativeError(value - result.points.rows.exact.value[row]),
    ),
  ];
  const bound = exact.error.map((error) => Math.min(relativeError(error), 2 * ERRORS.ceiling));
  const uncertain: Series = {
    shape: "area",
    pen: UNCERTAINTY,
    x: along(result, side),
    y: bound.map((decades) => Math.max(decades, 2 * ERRORS.floor)),
    low: bound.map(() => 2 * ERRORS.floor),
    unfitted: true,
    decoration: true,
  };
  return {
    x: xAxis(result, side),
    y: { label: "Relative error", scale: "log10", ...ERRORS },
    series: [uncertain, ...series],
  };
}

/** Whether the exact value's own error reaches up into an error plot. */
export function showsBand(result: Tails, side: Side): boolean {
  const plot = errorPlot(result, side);
  const [foot] = fitY(plot, fitX(plot));
  return Array.from(plot.series[0].y).some((decades) => decades > foot);
}
