import { errorUnit } from "../../../figure/error-map.ts";
import type { Axis, Plot, Series } from "../../../figure/plot.ts";
import { orders } from "../../../figure/series.ts";
import { FAMILIES, type Family } from "../../../state/methods.ts";
import type { Settings } from "../../../state/settings.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import type { Source, Study } from "./compute.ts";

export const SOURCES = ["exact", "simulated"] as const;

/** Exact coefficients are drawn with the estimator's own line, and simulated ones as its dots. */
export function penOf(family: Family, source: Source): Pen {
  const pen = PENS[family];
  return { ...pen, id: `${pen.id}-${source}`, label: `${pen.label}, ${source}`, short: undefined };
}

function orderAxis({ highest }: Study, label: string, symbol: string): Axis {
  return { label, symbol, scale: "integer", min: 0, max: highest, key: highest };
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

export function errorPlot(study: Study, current: Settings): Plot {
  const unit = errorUnit(study.spread);
  const chosen = FAMILIES.flatMap((family): Series[] => {
    const order = current[`${family}Order`];
    const error = study.traces[family].exact.errors?.[order];
    const pen = { ...penOf(family, "exact"), label: `K = ${order}`, width: 3.6 };
    return error
      ? [{ shape: "points", pen, x: [order], y: [error], decoration: true, labelled: order }]
      : [];
  });
  return {
    x: orderAxis(study, "Order K", "K"),
    y: { label: "L² error", scale: "log", floor: 1e-16 * unit, ceiling: 1e4 * unit },
    series: [...curves(study, "errors"), ...chosen],
  };
}
