// The picture of an answer: the density with the asked cases shaded, or probability paper.

import type { Axis, Mark, Plot, Rule, Series, Threshold } from "../../figure/plot.ts";
import { answers } from "../../state/slices/answers.ts";
import { formatCount, tidy } from "../../state/text.ts";
import { formatAmount, formatPercent } from "../../ui/amounts.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import type { Result } from "./compute.ts";
import type { Curve } from "./curves.ts";
import { definitionOf, isByValue } from "./kinds.ts";
import { BASELINE_PEN, FIT_PENS, NOW } from "./pens.ts";
import type { Outline, Picture } from "./picture.ts";
import { below, rest } from "./question.ts";

const SHADE: Pen = { id: "shade", label: "The cases asked about", color: "blue" };

/** Room above the curves for the labels of the thresholds and the rules. */
const HEADROOM = 1.15;
/** A fit that peaks higher than this many times the exact density leaves the plot. */
const MOST_OVERSHOOT = 1.3;

/** An axis of probabilities goes no nearer than this to 0 or 1. */
const PAPER_EDGE = 1e-12;

/** The percentile at a place on the plot, read off its curve and rounded to a few digits of its tail. */
function percentAt({ curve, cdf }: Picture, x: number): number {
  const before = curve.x.findLastIndex((at) => at <= x);
  const p = cdf[Math.max(0, before)];
  const digits = p < 0.1 || p > 0.9 ? 2 : 3;
  const tail = Number(Math.max(1e-9, 100 * Math.min(p, 1 - p)).toPrecision(digits));
  return p < 0.5 ? tail : rest(tail);
}

function thresholdsOf(page: Page, { used, rows }: Result, picture: Picture): Threshold[] {
  const { asks } = definitionOf(used);
  const isTyped = isByValue(used);
  const changeFor = (to: number, index: number) => {
    if (index === 1 && asks.limit) return to > used.x ? { limit: tidy(to - used.x) } : {};
    if (isTyped) return { [index ? "upTo" : "x"]: to };
    const percent = percentAt(picture, to);
    if (asks.percent) return { percent };
    return { confidence: used.bad === "low" ? rest(percent) : percent };
  };
  return picture.edges.map((x, index) => {
    const text = formatAmount(x, used.units, isTyped ? 12 : Math.max(4, used.sharedDigits + 3));
    const name = isTyped ? [asks.x, asks.upTo ?? "Top of the layer"][index] : rows[0].label.show;
    return {
      label: asks.confidence ? `VaR: the sum at ${text}` : `${name} at ${text}`,
      x,
      text,
      move: (to) => page.update((state) => answers.set(state, changeFor(to, index))),
    };
  });
}

function densityAxis(exact: Curve[], fits: Curve[]): Axis {
  const peakOf = (curves: Curve[]) =>
    Math.max(0, ...curves.flatMap(({ y }) => [...y.filter(Number.isFinite)]));
  const peak = Math.min(peakOf([...exact, ...fits]), MOST_OVERSHOOT * peakOf(exact));
  return { label: "Density", measures: "density", min: 0, max: HEADROOM * peak || 1 };
}

/** Probability paper writes its own percentages. Any other axis of probabilities is given them. */
const heightFactor = ({ picture, paper }: Used) => (picture === "density" || paper ? 1 : 100);

/** An axis of percentages that stops here has plain labels. */
const USUAL_FLOOR = 2e-5;

/** Of two exceedance curves, the lower may leave the plot once it is past its thresholds. */
function lowestOfInterest({ curve, before, heights = new Float64Array() }: Picture): number {
  const ends = [curve, before?.curve ?? curve].map(({ y }) => y[y.length - 1]);
  const marked = [...heights, ...(before?.heights ?? [])].map((height) => height / 3);
  return Math.min(USUAL_FLOOR, ...[Math.max(...ends), ...marked].filter((p) => p > 0));
}

/** The axis spans the exact curves: a fit that strays further leaves it. */
function probabilityAxis(used: Used, picture: Picture): Axis {
  const { curve, before } = picture;
  const label = `Probability ${used.picture === "cdf" ? below(used) : "above"}`;
  const heights = [...curve.y, ...(before?.curve.y ?? [])].filter((p) => p > 0 && p < 1);
  const floor = Math.max(PAPER_EDGE, Math.min(0.5, ...heights));
  const ceiling = Math.min(1 - PAPER_EDGE, Math.max(0.5, ...heights));
  if (used.paper) return { label, scale: "probability", floor, ceiling };
  const inPercent = { label: `${label}, in %`, max: 100 };
  return used.picture === "cdf"
    ? { ...inPercent, min: 0 }
    : { ...inPercent, scale: "log", floor: 100 * Math.max(floor, lowestOfInterest(picture)) };
}

/** Where a cdf or an exceedance curve crosses its thresholds. */
const crossings = ({ edges, heights }: Outline, pen?: Pen): Mark[] =>
  Array.from(heights ?? [], (y, index) => ({ x: edges[index], y, label: formatPercent(y), pen }));

function rulesOf(used: Used, { tailMean, before }: Picture, baselinePen: Pen): Rule[] {
  const rules: Rule[] = [];
  if (tailMean !== undefined) rules.push({ label: "Tail mean", x: tailMean });
  if (definitionOf(used).gives === "loss" && used.today)
    rules.push({ label: "Today", x: used.today });
  if (before?.edges.length && !isByValue(used))
    rules.push({ label: "", x: before.edges[0], pen: { ...baselinePen, width: 1 } });
  return rules;
}

/** Where the threshold is at a return period, only the period is marked. */
function marksOf(used: Used, picture: Picture, baselinePen: Pen): Mark[] {
  const periods = picture.returnLevels.map(({ period, x }) => ({
    x,
    y: 1 / period,
    label: `1 in ${formatCount(period)}`,
  }));
  const isMarked = ({ x }: Mark) => periods.some((mark) => mark.x === x);
  const earlier = picture.before && isByValue(used) ? crossings(picture.before, baselinePen) : [];
  return [...crossings(picture).filter((mark) => !isMarked(mark)), ...earlier, ...periods];
}

export function plotOf(page: Page, result: Result): Plot {
  const { used, picture, baseline } = result;
  const isDecibels = used.units.unit === "decibels" && picture?.isLog;
  const x: Axis = {
    label: isDecibels ? "Level of the sum" : "Value of the sum",
    symbol: "x",
    measures: "sum",
    scale: picture?.isLog ? "log" : "linear",
    perDecade: used.picture === "density" && picture?.isLog,
    core: picture?.core,
  };
  if (!picture) return { x, y: { label: "Density", min: 0 }, series: [] };

  const isDensity = used.picture === "density";
  const factor = heightFactor(used);
  const line = (pen: Pen, curve: Curve) => ({
    shape: "line" as const,
    pen,
    x: curve.x,
    y: curve.y.map((y) => factor * y),
  });
  const baselinePen = { ...BASELINE_PEN, label: baseline ?? "" };
  const { before, shaded } = picture;
  const exact = before
    ? [line({ ...PENS.exact, label: NOW }, picture.curve), line(baselinePen, before.curve)]
    : [line(PENS.exact, picture.curve)];
  const fits = picture.fits.flatMap((curve, index) =>
    curve ? [line(FIT_PENS[result.fits[index]], curve)] : [],
  );
  const series: Series[] = [...exact, ...fits];
  if (shaded) series.push({ shape: "area", pen: SHADE, ...shaded, decoration: true });
  const stems = (outline?: Outline, pen?: Pen) =>
    outline?.atoms.map(({ at, mass }) => ({ x: at, mass, pen })) ?? [];
  return {
    x,
    y: isDensity ? densityAxis(exact, fits) : probabilityAxis(used, picture),
    series,
    rules: rulesOf(used, picture, baselinePen),
    marks: marksOf(used, picture, baselinePen).map((mark) => ({ ...mark, y: factor * mark.y })),
    masses: isDensity ? [...stems(before, baselinePen), ...stems(picture)] : [],
    thresholds: thresholdsOf(page, result, picture),
  };
}
