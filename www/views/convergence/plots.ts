import type { Axis, Plot, Series } from "../../figure/plot.ts";
import type { Settings } from "../../state/settings.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import type { Family, Source, Study } from "./compute.ts";

export const FAMILIES = ["hermite", "laguerre"] as const;
export const SOURCES = ["exact", "simulated"] as const;

/** Exact coefficients are drawn with the estimator's own line, and simulated ones as its dots. */
export function penOf(family: Family, source: Source): Pen {
  const pen = PENS[family];
  return { ...pen, id: `${pen.id}-${source}`, label: `${pen.label}, ${source}` };
}

const orders = (count: number) => Float64Array.from({ length: count }, (_, order) => order);

function orderAxis({ highest }: Study, label: string, symbol: string): Axis {
  return { label, symbol, scale: "integer", min: 0, max: highest };
}

function curves({ traces }: Study, quantity: "coefficients" | "errors"): Series[] {
  return FAMILIES.flatMap((family) =>
    SOURCES.flatMap((source): Series[] => {
      const values = traces[family][source][quantity];
      if (!values) return [];
      // A coefficient that the reference was fitted to cancel is only rounding.
      const size = (value: number, order: number) =>
        order < 3 && quantity === "coefficients" && Math.abs(value) < 1e-7
          ? Number.NaN
          : Math.abs(value);
      const shape = source === "exact" ? "line" : "points";
      return [{ shape, pen: penOf(family, source), x: orders(values.length), y: values.map(size) }];
    }),
  );
}

export function coefficientPlot(study: Study): Plot {
  return {
    x: orderAxis(study, "Degree k", "k"),
    y: { label: "Absolute size", scale: "log", floor: 1e-16, ceiling: 1e4 },
    series: curves(study, "coefficients"),
    rules: [{ label: "1/√samples", y: 1 / Math.sqrt(study.samples) }],
  };
}

/** The scale of an L² error: about the norm of the density itself. */
export const unitOf = ({ spread }: Study) => 1 / Math.sqrt(spread);

export function errorPlot(study: Study, current: Settings): Plot {
  const unit = unitOf(study);
  const last = current.hermiteOrder > current.laguerreOrder ? "hermite" : "laguerre";
  const rules = FAMILIES.map((family) => ({
    label: family === last ? "your K" : "",
    x: current[`${family}Order`],
    pen: { ...PENS[family], dash: [2, 3], width: 1 },
  }));
  return {
    x: orderAxis(study, "Order K", "K"),
    y: { label: "L² error", scale: "log", floor: 1e-16 * unit, ceiling: 1e4 * unit },
    series: curves(study, "errors"),
    rules,
  };
}

export function mapPlot(
  study: Study,
  current: Settings,
  pick: (order: number, theta: number) => void,
): Plot {
  const { thetas, errors } = study.map;
  const theta = study.traces.laguerre.exact.parameters?.theta ?? Number.NaN;
  const here: Pen = { id: "current", label: "", color: "red", dash: [4, 3], width: 1.5 };
  const unit = unitOf(study);
  return {
    x: { label: "Order K", symbol: "K", scale: "integer" },
    y: { label: "Tilt θ", symbol: "θ", scale: "log" },
    series: [],
    rules: [
      { label: "", x: current.laguerreOrder, pen: here },
      { label: "", y: theta, pen: here },
    ],
    heat: {
      x: orders(study.highest + 1),
      y: thetas,
      values: errors.map((error) => (error === Infinity ? Number.NaN : error)),
      colors: { label: "L² error", scale: "log", floor: 1e-16 * unit, ceiling: unit },
      pick,
    },
  };
}
