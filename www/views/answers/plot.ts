// The picture of an answer: the density with the asked cases shaded, or probability paper.

import type { Axis, Plot, Series, Threshold } from "../../figure/plot.ts";
import type { Used } from "../../state/asked.ts";
import { answers, rest, STARTS_FROM } from "../../state/slices/answers.ts";
import { formatAmount, formatPercent } from "../../ui/amounts.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import type { Picture, Result } from "./compute.ts";
import type { Curve } from "./curves.ts";
import { FIT_PENS } from "./pens.ts";

const SHADE: Pen = { id: "shade", label: "The cases asked about", color: "blue" };

/** Room above the curves for the labels of the thresholds and the rules. */
const HEADROOM = 1.15;
/** A fit that peaks higher than this many times the exact density leaves the plot. */
const MOST_OVERSHOOT = 1.3;

/** Probability paper goes no nearer than this to 0 or 1. */
const PAPER_EDGE = 1e-12;

/** The percentile at a place on the plot, read off its curve and rounded to a few digits of its tail. */
function percentAt({ exact, cdf }: Picture, x: number): number {
  const before = exact.x.findLastIndex((at) => at <= x);
  const p = cdf[Math.max(0, before)];
  const digits = p < 0.1 || p > 0.9 ? 2 : 3;
  const tail = Number(Math.max(1e-9, 100 * Math.min(p, 1 - p)).toPrecision(digits));
  return p < 0.5 ? tail : rest(tail);
}

function thresholdsOf(page: Page, { used, rows }: Result, picture: Picture): Threshold[] {
  const starts = STARTS_FROM[used.question];
  const changeFor = (to: number, index: number) => {
    if (starts === "threshold" || starts === "interval") return { [index ? "upTo" : "x"]: to };
    const percent = percentAt(picture, to);
    if (starts === "percent") return { percent };
    return { confidence: used.bad === "low" ? rest(percent) : percent };
  };
  return picture.edges.map((x, index) => {
    const isTyped = starts === "threshold" || starts === "interval";
    const text = formatAmount(x, used.units, isTyped ? 12 : Math.max(4, used.sharedDigits + 3));
    const name = isTyped ? ["Threshold", "Other end"][index] : rows[0].label.show;
    return {
      label: starts === "confidence" ? `VaR: the sum at ${text}` : `${name} at ${text}`,
      x,
      text,
      move: (to) => page.update((state) => answers.set(state, changeFor(to, index))),
    };
  });
}

/** The exact curve comes first. */
function densityAxis(curves: Curve[], isPerDecade: boolean): Axis {
  const peakOf = (y: Float64Array) => Math.max(0, ...y.filter(Number.isFinite));
  const peak = Math.max(...curves.map(({ y }) => peakOf(y)));
  const max = HEADROOM * Math.min(peak, MOST_OVERSHOOT * peakOf(curves[0].y));
  const label = isPerDecade ? "Density per decade" : "Density";
  return { label, measures: "density", min: 0, max: max || undefined };
}

/** The paper spans the exact curve: a fit that strays further leaves it. */
function paperAxis({ picture }: Used, { exact }: Picture): Axis {
  const heights = exact.y.filter((p) => p > 0 && p < 1);
  return {
    label: picture === "cdf" ? "Probability below" : "Probability above",
    scale: "probability",
    floor: Math.max(PAPER_EDGE, Math.min(0.5, ...heights)),
    ceiling: Math.min(1 - PAPER_EDGE, Math.max(0.5, ...heights)),
  };
}

export function plotOf(page: Page, result: Result): Plot {
  const { used, picture } = result;
  const isDecibels = used.units.unit === "decibels" && picture?.isLog;
  const x: Axis = {
    label: isDecibels ? "Level of the sum" : "Value of the sum",
    symbol: "x",
    measures: "sum",
    scale: picture?.isLog ? "log" : "linear",
  };
  if (!picture) return { x, y: { label: "Density", min: 0 }, series: [] };

  const { atom, heights, tailMean } = picture;
  const isDensity = used.picture === "density";
  // Areas on a logarithmic axis must still be probabilities. In decibels, the figure sees to that.
  const isPerDecade = isDensity && picture.isLog && !isDecibels;
  const drawn = ({ x, y }: Curve) => ({
    x,
    y: isPerDecade ? y.map((density, index) => density * x[index] * Math.LN10) : y,
  });
  const exact = drawn(picture.exact);
  const fits = picture.fits.flatMap((curve, index): Series[] =>
    curve ? [{ shape: "line", pen: FIT_PENS[result.fits[index]], ...drawn(curve) }] : [],
  );
  const series: Series[] = [{ shape: "line", pen: PENS.exact, ...exact }, ...fits];
  if (picture.shaded)
    series.push({ shape: "area", pen: SHADE, ...drawn(picture.shaded), decoration: true });
  const isRisk = STARTS_FROM[used.question] === "confidence";
  const rule = (name: string, x: number | null | undefined) =>
    typeof x === "number" ? [{ label: name, x }] : [];
  return {
    x,
    y: isDensity
      ? densityAxis([exact, ...picture.fits.flatMap((fit) => (fit ? drawn(fit) : []))], isPerDecade)
      : paperAxis(used, picture),
    series,
    rules: [...rule("Tail mean", tailMean), ...rule("Today", (isRisk && used.today) || null)],
    marks: Array.from(heights ?? [], (y, index) => ({
      x: picture.edges[index],
      y,
      label: formatPercent(y),
    })),
    masses: atom && isDensity ? [{ x: atom.at, mass: atom.mass }] : [],
    thresholds: thresholdsOf(page, result, picture),
  };
}
