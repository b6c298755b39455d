// Hands a plot to the Rust side (crate/plots), which lays it out and draws it.

import type { Range } from "../compute/protocol.ts";
import load, { drawAsSvg, drawOnCanvas } from "../generated/plots/plots.js";
import { currencyOf } from "../ui/amounts.ts";
import { COLORS, LINE_WIDTH, type Pen } from "../ui/pens.ts";
import {
  edgesAround,
  fitRange,
  formatValue,
  isLogarithmic,
  positionOf,
  positions,
  sharedDigits,
} from "./axes.ts";
import type { Axis, Mark, Plot, Rule, Series, Threshold } from "./plot.ts";
import { type Stem, stemsOf } from "./stems.ts";
import { nearest } from "./values.ts";

export async function startPlots(): Promise<void> {
  await load({ module_or_path: new URL("../generated/plots/plots_bg.wasm", import.meta.url) });
}

/** A plot, less its hidden curves, with the ranges of positions on show. */
export interface Viewport {
  plot: Plot;
  x: Range;
  y: Range;
}

export interface Sheet {
  width: number;
  height: number;
  /** The least room to the left of the axes. */
  leastLeft?: number;
  fontSize: number;
  fontFamily: string;
  isDark: boolean;
  /** A file has its legend drawn in, and white paper. */
  isFile: boolean;
  /** Drawn above the plot and its legend. */
  heading?: string;
}

/** The rectangle inside the axes, in CSS pixels. */
export interface Frame {
  left: number;
  top: number;
  right: number;
  bottom: number;
  /** The room that the labels need on the left, which `leastLeft` may have added to. */
  neededLeft: number;
  /** The top of each threshold's label. */
  gripTops: number[];
}

/** Pens have their stated widths at this size of type, and grow with it. */
const BASE_FONT_SIZE = 12;

const RULE_PEN: Pen = { id: "rule", label: "", color: "grey", dash: [3, 3], width: 1 };

const INK_PEN: Pen = { id: "ink", label: "", color: "ink", width: 2.2 };
const THRESHOLD_PEN: Pen = { id: "threshold", label: "", color: "blue", width: 1.4 };

function describeAxis(axis: Axis, [low, high]: Range) {
  const amounts = axis.scale === "decibels" ? undefined : axis.units;
  const scale = isLogarithmic(axis) ? "log" : (axis.scale ?? "linear");
  return {
    label: axis.label,
    low,
    high,
    scale: axis.isUnnumbered ? "unnumbered" : scale,
    lastTick: axis.lastTick === undefined ? Infinity : positionOf(axis, axis.lastTick),
    isAmount: amounts !== undefined,
    currency: amounts ? currencyOf(amounts) : "",
  };
}

/** What a threshold's grip says at this value. */
export const gripText = ({ plot, x }: Viewport, value: number) =>
  formatValue(plot.x, value, 4 + sharedDigits(plot.x, x));

function describe(viewport: Viewport, sheet: Sheet): object {
  const { plot, x, y } = viewport;
  const scale = sheet.fontSize / BASE_FONT_SIZE;
  const color = (name: Pen["color"]) =>
    Number.parseInt(COLORS[name][sheet.isDark ? 1 : 0].slice(1), 16);
  const layer = (shape: string, text: string, pen: Pen, data: Partial<Series>) => ({
    shape,
    label: "",
    text,
    opacity: pen.opacity ?? 1,
    color: color(pen.color),
    width: scale * (pen.width ?? LINE_WIDTH),
    dash: (pen.dash ?? []).map((length) => scale * length),
    x: positions(plot.x, data.x),
    y: positions(plot.y, data.y),
    // An error bar that reaches below zero runs off the foot of a logarithmic axis.
    low: positions(
      plot.y,
      plot.y.scale === "log" ? Array.from(data.low ?? [], (low) => Math.max(low, 0)) : data.low,
    ),
    high: positions(plot.y, data.high),
    sizes: Float64Array.from(data.sizes ?? []),
  });
  const rule = ({ label, x, y, pen = RULE_PEN }: Rule) =>
    layer("rule", label, pen, x === undefined ? { y: [y ?? Number.NaN] } : { x: [x] });
  const mark = ({ x, y, label, pen = INK_PEN, dot = true }: Mark) =>
    layer(dot ? "mark" : "text", label, { ...pen, opacity: 1 }, { x: [x], y: [y] });
  const stem = ({ x, pen = INK_PEN, label, height }: Stem) => ({
    ...layer("mass", label, pen, { x: [x] }),
    y: Float64Array.of(height),
  });
  const curve = (data: Series) => {
    const { shape, pen, labelled, decoration } = data;
    const index = typeof labelled === "number" ? nearest(data.x, labelled) : -1;
    const line = layer(shape, labelled === true ? pen.label : "", pen, data);
    return [
      { ...line, label: decoration ? "" : pen.label },
      ...(index < 0
        ? []
        : [mark({ x: data.x[index], y: data.y[index], label: pen.label, pen, dot: false })]),
    ];
  };
  const threshold = ({ label, x, text = gripText(viewport, x) }: Threshold) =>
    sheet.isFile
      ? rule({ label, x, pen: THRESHOLD_PEN })
      : layer("grip", text, INK_PEN, { x: [x] });
  const { heat, series, rules = [], marks = [], thresholds = [] } = plot;
  const values = heat && positions(heat.colors, heat.values);
  return {
    leastLeft: 0,
    heading: "",
    ...sheet,
    legend: sheet.isFile,
    paper: sheet.isFile ? 0xffffff : color("paper"),
    ink: color("ink"),
    x: describeAxis(plot.x, x),
    y: describeAxis(plot.y, y),
    layers: [
      ...series.flatMap(curve),
      ...thresholds.map(threshold),
      ...rules.map(rule),
      ...stemsOf(plot).map(stem),
      ...marks.map(mark),
    ],
    heat: values && {
      xEdges: edgesAround(positions(plot.x, heat.x)),
      yEdges: edgesAround(positions(plot.y, heat.y)),
      values,
      colors: describeAxis(heat.colors, fitRange(heat.colors, [values])),
    },
  };
}

export function paint(
  canvas: HTMLCanvasElement,
  viewport: Viewport,
  sheet: Sheet,
  ratio: number,
): Frame {
  const [left, top, right, bottom, neededLeft, ...gripTops] = drawOnCanvas(
    canvas,
    describe(viewport, sheet),
    ratio,
  );
  return { left, top, right, bottom, neededLeft, gripTops };
}

export function toSvg(viewport: Viewport, sheet: Sheet, title: string): string {
  return drawAsSvg(title, describe(viewport, sheet));
}
