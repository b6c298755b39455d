// A plan's pictures: the fan of its value over the years, and its chance of having run out.

import type { Axis, Plot, Rule, Series } from "../../../figure/plot.ts";
import { hasWithdrawals, planYears } from "../../../state/problem/paths.ts";
import type { StatedPlan } from "../../../state/problem/problem.ts";
import { formatAmount, formatPercent } from "../../../ui/amounts.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import type { Used } from "../asked.ts";
import { BASELINE_PEN, NOW } from "../pens.ts";
import type { Course, Fan } from "./fan.ts";
import { PLAN_QUESTIONS } from "./questions.ts";

const MEDIAN: Pen = { ...PENS.exact, id: "median", label: "Median", short: "Median" };
const INNER_BAND: Pen = { id: "middle-half", label: "Middle 50%", color: "blue" };
const OUTER_BAND: Pen = { id: "middle-four-fifths", label: "Middle 80%", color: "sky" };
const PATH: Pen = {
  id: "paths",
  label: "Sample paths",
  short: "Paths",
  color: "grey",
  width: 1,
  opacity: 0.65,
};
const FINAL_DENSITY: Pen = { id: "final-density", label: "Final density", color: "grey" };
const ASKED: Pen = { id: "asked", label: "The cases asked about", color: "violet" };

/** The final density starts and peaks this far beyond the last year, as shares of the plan's length. */
const DENSITY_GAP = 0.015;
const DENSITY_WIDTH = 0.17;
/** It is drawn as this many upright strips. */
const STRIPS = 60;

/** Both pictures leave room for the final density, so that their years line up. */
const yearsAxis = (years: number): Axis => ({
  label: "Years from the start",
  symbol: "Year",
  min: 0,
  max: years * (1 + 2 * DENSITY_GAP + DENSITY_WIDTH),
  lastTick: years,
});

/** The least and the greatest value at which a density is `level` or more. */
function widthAt({ value, height }: NonNullable<Fan["density"]>, level: number): [number, number] {
  const crossing = (inside: number, outside: number) => {
    if (height[outside] === undefined) return value[inside];
    const share = (height[inside] - level) / (height[inside] - height[outside]);
    return value[inside] + share * (value[outside] - value[inside]);
  };
  const first = height.findIndex((each) => each >= level);
  const last = height.findLastIndex((each) => each >= level);
  return [crossing(first, first - 1), crossing(last, last + 1)];
}

/** The final density, turned on its side. The part that is asked about, on one side of `level`, is coloured. */
function sidewaysDensity(
  { density }: Fan,
  years: number,
  level: number | undefined,
  isBelow: boolean,
): Series[] {
  const peak = density ? Math.max(...density.height) : 0;
  if (!density || !(peak > 0)) return [];
  // The strips are narrowest at the foot and at the peak, where the outline turns fastest.
  const shares = Array.from(
    { length: STRIPS + 1 },
    (_, strip) => Math.sin((strip / STRIPS) * (Math.PI / 2)) ** 2,
  );
  const x = shares.map((share) => years * (1 + DENSITY_GAP + share * DENSITY_WIDTH));
  const widths = shares.map((share) => widthAt(density, share * peak));
  const between = (least: number, most: number, pen: Pen): Series => {
    const clamped = (value: number) => Math.min(Math.max(value, least), most);
    return {
      shape: "area",
      pen,
      x,
      low: widths.map(([low]) => clamped(low)),
      y: widths.map(([, high]) => clamped(high)),
      decoration: true,
      unfitted: true,
    };
  };
  const whole = between(0, Infinity, FINAL_DENSITY);
  if (level === undefined) return [whole];
  return [whole, isBelow ? between(0, level, ASKED) : between(level, Infinity, ASKED)];
}

function baselineSeries({ baseline }: Fan): Series[] {
  if (!baseline) return [];
  const { years: x, low, median, high } = baseline.course;
  const pen = { ...BASELINE_PEN, label: baseline.name };
  const edge = (y: number[]): Series => ({
    shape: "line",
    pen: { ...pen, width: 1 },
    x,
    y,
    decoration: true,
  });
  return [{ shape: "line", pen, x, y: median }, edge(low), edge(high)];
}

/** The level with which the question compares the final value, if it has one. */
function levelOf(
  { mean }: Fan,
  used: Used<StatedPlan>,
): Required<Pick<Rule, "label" | "y">> | undefined {
  if (used.question === "below-mean")
    return { label: `Mean ${formatAmount(mean, used.units, 3)}`, y: mean };
  return PLAN_QUESTIONS[used.question]?.asks.x ? { label: "Goal", y: used.x } : undefined;
}

export function fanPlot(fan: Fan, used: Used<StatedPlan>): Plot {
  const { course, paths, baseline, top } = fan;
  const { years: x } = course;
  const years = planYears(used.problem);
  const lastYear = Math.max(years, baseline?.course.years.at(-1) ?? 0);
  const level = levelOf(fan, used);
  const finalMedian = formatAmount(course.median[course.median.length - 1], used.units, 3);
  const median = { ...MEDIAN, label: `Median, ending at ${finalMedian}` };
  const path = (y: number[]): Series => ({
    shape: "line",
    pen: PATH,
    x: y.map((_, period) => period / used.problem.perYear),
    y,
    decoration: true,
    unfitted: true,
  });
  return {
    x: yearsAxis(lastYear),
    y: { label: "Value of the plan", measures: "sum", min: 0, max: top },
    series: [
      { shape: "area", pen: OUTER_BAND, x, low: course.low, y: course.high },
      { shape: "area", pen: INNER_BAND, x, low: course.lowerQuartile, y: course.upperQuartile },
      ...paths.map(path),
      ...sidewaysDensity(fan, lastYear, level?.y, used.question === "below-mean"),
      ...baselineSeries(fan),
      { shape: "line", pen: median, x, y: course.median },
    ],
    rules: level ? [{ ...level, pen: ASKED }] : [],
    summary: `Percentiles of the plan’s value over ${years} years, ${paths.length} sample paths, and the density of its final value.`,
  };
}

export function runOutPlot({ course, baseline }: Fan, used: Used<StatedPlan>): Plot | undefined {
  const canRunOut =
    hasWithdrawals(used.problem) || baseline?.course.runOut.some((chance) => chance > 0);
  if (!canRunOut) return undefined;
  const line = (pen: Pen, { years, runOut }: Course): Series => ({
    shape: "line",
    pen,
    x: years,
    y: runOut.map((chance) => 100 * chance),
  });
  const years = planYears(used.problem);
  const final = course.runOut[course.runOut.length - 1];
  const highest = 100 * Math.max(final, baseline?.course.runOut.at(-1) ?? 0);
  return {
    x: yearsAxis(Math.max(years, baseline?.course.years.at(-1) ?? 0)),
    y: { label: "Chance, in %", min: 0, max: Math.min(100, Math.max(1, 1.25 * highest)) },
    series: [
      line({ ...PENS.exact, label: baseline ? NOW : "Run out" }, course),
      ...(baseline ? [line({ ...BASELINE_PEN, label: baseline.name }, baseline.course)] : []),
    ],
    marks: final >= 1e-5 ? [{ x: years, y: 100 * final, label: formatPercent(final, 3) }] : [],
  };
}
