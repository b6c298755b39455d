// Positions along an axis: a value itself, its base-10 logarithm, its level or its normal score.

import type { Range } from "../compute/protocol.ts";
import { normalProbability, normalScore } from "../generated/plots/plots.js";
import { formatNumber, formatPowerOfTen } from "../state/text.ts";
import { fromDecibels, toDecibels } from "../state/units.ts";
import { formatAmount, formatPercent } from "../ui/amounts.ts";
import type { Axis, Plot, Series } from "./plot.ts";

export const isLogarithmic = ({ scale }: Axis) => scale === "log" || scale === "log10";

type Convert = (value: number) => number;

/** From a value to its position and back, for the scales on which the two differ. */
const SCALES: Partial<Record<NonNullable<Axis["scale"]>, [Convert, Convert]>> = {
  log: [Math.log10, (position) => 10 ** position],
  decibels: [toDecibels, fromDecibels],
  probability: [normalScore, normalProbability],
};

/** Whether the position 0 stands for the value 0. */
const hasZero = ({ scale = "linear" }: Axis) => scale === "linear" || scale === "integer";

export function positionOf({ scale = "linear" }: Axis, value: number): number {
  return SCALES[scale]?.[0](value) ?? value;
}

export function valueAt({ scale = "linear" }: Axis, position: number): number {
  return SCALES[scale]?.[1](position) ?? position;
}

export function positions(
  { scale = "linear" }: Axis,
  values: ArrayLike<number> = [],
): Float64Array {
  const [copy, convert] = [new Float64Array(values), SCALES[scale]?.[0]];
  return convert ? copy.map(convert) : copy;
}

/** Natural logarithms, for an axis of the scale "log10". */
export const inDecades = (logs: Float64Array) => logs.map((log) => log / Math.LN10);

export function formatValue(axis: Axis, value: number, digits = 4): string {
  if (axis.units) return formatAmount(value, axis.units, digits);
  if (axis.scale === "probability") return formatPercent(value, digits);
  return axis.scale === "log10" ? formatPowerOfTen(value, digits) : formatNumber(value, digits);
}

/** How many leading digits all the values in a range of positions share. Labels need that many more. */
export function sharedDigits(axis: Axis, range: Range): number {
  const [from, to] =
    axis.scale === "decibels" ? range : range.map((position) => valueAt(axis, position));
  const ratio = Math.max(Math.abs(from), Math.abs(to)) / (to - from);
  return ratio >= 10 ? Math.min(Math.floor(Math.log10(ratio)), 11) : 0;
}

/** Whether floats can tell enough points of the range apart to draw it. */
export function isDrawable([low, high]: Range): boolean {
  const least = Math.max(1e-12 * Math.max(Math.abs(low), Math.abs(high)), 1e-300);
  return Number.isFinite(high - low) && high - low > least;
}

/** The edges of cells with these centres. */
export function edgesAround(centres: Float64Array): Float64Array {
  const last = centres.length - 1;
  if (last < 1) return Float64Array.of(centres[0] - 0.5, centres[0] + 0.5);
  return Float64Array.from({ length: last + 2 }, (_, index) => {
    if (index === 0) return 1.5 * centres[0] - 0.5 * centres[1];
    if (index > last) return 1.5 * centres[last] - 0.5 * centres[last - 1];
    return (centres[index - 1] + centres[index]) / 2;
  });
}

/** The range of positions that holds these, with a margin, unless the axis fixes its ends. */
export function fitRange(axis: Axis, lists: Float64Array[], margin = 0): Range {
  const [floor, ceiling, min, max] = [axis.floor, axis.ceiling, axis.min, axis.max].map((value) => {
    const position = positionOf(axis, value ?? Number.NaN);
    return Number.isFinite(position) ? position : undefined;
  });
  let [least, most] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const position of list) {
      if (!Number.isFinite(position)) continue;
      least = Math.min(least, position);
      most = Math.max(most, position);
    }
  }
  if (least > most) [least, most] = [min ?? (max ?? 1) - 1, max ?? (min ?? 0) + 1];
  // A limit that would leave nothing on show is dropped.
  [least, most] = [
    min ?? (floor !== undefined && floor < most ? Math.max(least, floor) : least),
    max ?? (ceiling !== undefined && ceiling > least ? Math.min(most, ceiling) : most),
  ];
  const pad = margin * (most - least);
  // A dip below zero of less than a pixel should not lift the curves off the axis.
  const standsOnZero = hasZero(axis) && least <= 0 && -least <= most / 400;
  const low = min ?? (standsOnZero ? 0 : least - pad);
  const high = max ?? most + pad;
  if (isDrawable([low, high])) return [low, high];
  const half = !hasZero(axis) ? 1 : Math.abs(low) / 2;
  const widened: Range = [low - half, low + half];
  return isDrawable(widened) ? widened : [min === 0 ? 0 : -1, 1];
}

const fitted = (series: Series[]) => series.filter(({ unfitted }) => !unfitted);

/** The share of the x axis that keeps a dot or a stem at its end clear of the frame. */
const END_MARGIN = 0.02;

export function fitX({ x: axis, heat, series, masses = [] }: Plot): Range {
  if (heat) return fitRange(axis, [edgesAround(positions(axis, heat.x))]);
  const margin = series.some(({ shape }) => shape === "points") ? END_MARGIN : 0;
  const lists = fitted(series).flatMap(({ x, pinned }) => (pinned ? [] : [positions(axis, x)]));
  const [low, high] = fitRange(axis, lists, margin);
  // A stem that lies farther off than the curves are wide would squeeze them.
  const width = high - low;
  const stems = masses
    .map(({ x }) => positionOf(axis, x))
    .filter((at) => at >= low - width && at <= high + width);
  return [
    Math.min(low, ...stems.map((at) => at - END_MARGIN * width)),
    Math.max(high, ...stems.map((at) => at + END_MARGIN * width)),
  ];
}

/** Fits what lies within the x range on show. */
export function fitY({ x: across, y: axis, heat, series }: Plot, [left, right]: Range): Range {
  if (heat) return fitRange(axis, [edgesAround(positions(axis, heat.y))]);
  const lists = fitted(series).flatMap(({ shape, x, y, low }) => {
    const places = positions(across, x);
    const inView = positions(axis, y).filter(
      (_, index) => places[index] >= left && places[index] <= right,
    );
    const standsOnZero = shape === "bars" || (shape === "area" && !low);
    return standsOnZero && hasZero(axis) ? [inView, Float64Array.of(0)] : [inView];
  });
  const [low, high] = fitRange(axis, lists, 0.05);
  return [low, high + (axis.headroom ?? 0) * (high - low)];
}
