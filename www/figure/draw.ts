// Hands a plot to the Rust side (crate/plots), which lays it out and draws it.

import type { Range } from "../compute/protocol.ts";
import load, { drawOnCanvas } from "../generated/plots/plots.js";
import { COLORS, LINE_WIDTH, type Pen } from "../ui/pens.ts";
import { edgesAround, fitRange, isLogarithmic, positions } from "./axes.ts";
import type { Axis, Plot, Rule, Series } from "./plot.ts";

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
}

/** The rectangle inside the axes, in CSS pixels. */
export interface Frame {
  left: number;
  top: number;
  right: number;
  bottom: number;
  /** The room that the labels need on the left, which `leastLeft` may have added to. */
  neededLeft: number;
}

/** Pens have their stated widths at this size of type, and grow with it. */
const BASE_FONT_SIZE = 12;

const RULE_PEN: Pen = { id: "rule", label: "", color: "grey", dash: [3, 3], width: 1 };

function describeAxis(axis: Axis, [low, high]: Range) {
  return {
    label: axis.label,
    low,
    high,
    scale: isLogarithmic(axis) ? "log" : (axis.scale ?? "linear"),
  };
}

export function describe({ plot, x, y }: Viewport, sheet: Sheet): object {
  const scale = sheet.fontSize / BASE_FONT_SIZE;
  const color = (name: Pen["color"]) =>
    Number.parseInt(COLORS[name][sheet.isDark ? 1 : 0].slice(1), 16);
  const layer = (shape: string, label: string, pen: Pen, data: Partial<Series>) => ({
    shape,
    label,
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
  });
  const rule = ({ label, x, y, pen = RULE_PEN }: Rule) =>
    layer("rule", label, pen, x === undefined ? { y: [y ?? Number.NaN] } : { x: [x] });
  const { heat, series, rules = [], thresholds = [] } = plot;
  const values = heat && positions(heat.colors, heat.values);
  return {
    leastLeft: 0,
    ...sheet,
    legend: sheet.isFile,
    paper: sheet.isFile ? 0xffffff : color("paper"),
    ink: color("ink"),
    x: describeAxis(plot.x, x),
    y: describeAxis(plot.y, y),
    layers: [
      ...series.map((data) =>
        layer(data.shape, data.decoration ? "" : data.pen.label, data.pen, data),
      ),
      ...[...rules, ...(sheet.isFile ? thresholds : [])].map(rule),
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
  const [left, top, right, bottom, neededLeft] = drawOnCanvas(
    canvas,
    describe(viewport, sheet),
    ratio,
  );
  return { left, top, right, bottom, neededLeft };
}
