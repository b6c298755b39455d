import { largest, type Miss, ROUNDING } from "../../compute/curves.ts";
import type { Axis, Plot, Series } from "../../figure/plot.ts";
import {
  formatMiss,
  gap,
  line,
  massesOf,
  named,
  orders,
  trueDensity,
} from "../../figure/series.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import type { Demonstration, Evidence, Family } from "./compute.ts";

export const FAMILY_PENS: Record<Family, Pen> = {
  "lognormal-expansion": { ...PENS.lognormalExpansion, width: 2.4 },
  hermite: { ...PENS.hermite, width: 2.4 },
};

export const FAMILIES = Object.keys(FAMILY_PENS) as Family[];

const TARGET: Pen = { ...PENS.exact, label: "Target" };
const HEYDE: Pen = { id: "heyde", label: "Heyde’s density", color: "violet", width: 1.4 };

const gapLabel = ({ share }: Miss) =>
  share < ROUNDING ? "no gap" : `largest gap: ${formatMiss(share)} of the peak`;

/** Both panels get the same axes, which do not depend on the order. */
export function densityPlot(result: Demonstration, family: Family): Plot {
  const { x, target, range, reference } = result;
  const { pdf, miss, earlier = [] } = result.expansions[family];
  const pen = FAMILY_PENS[family];
  const peak = largest(target);
  const faint = (y: Float64Array): Series => ({
    ...line({ ...pen, dash: undefined, width: 1, opacity: 0.35 }, x, y),
    decoration: true,
  });
  const corner = x[Math.round(0.85 * x.length)];
  const top = Math.min(Math.max(peak, reference ? largest(reference) : 0), 2 * peak);
  return {
    x: { label: "Value, x", symbol: "x", measures: "sum", min: range[0], max: range[1] },
    y: { label: "Density", measures: "density", min: 0, max: 1.15 * top },
    series: [
      line(TARGET, x, target),
      ...(pdf ? [gap(pen, x, pdf, target)] : []),
      ...earlier.map(faint),
      ...(reference ? [line(PENS.reference, x, reference)] : []),
      ...(pdf ? [line(pen, x, pdf)] : []),
    ],
    masses: massesOf(result),
    marks: miss
      ? [
          {
            x: corner,
            y: top / (result.stretch ? corner / x[target.indexOf(peak)] : 1),
            label: gapLabel(miss),
            pen,
            dot: false,
          },
        ]
      : [],
  };
}

/** In a drag it follows K, whose marker would otherwise leave it. */
const orderAxis = (order: number): Axis => ({
  label: "Order K",
  symbol: "K",
  scale: "integer",
  min: 0,
  core: [0, order],
});

export function errorPlot({ expansions, order, peak }: Demonstration): Plot {
  const unit = Math.sqrt(peak);
  const series = FAMILIES.flatMap((family): Series[] => {
    const { errors } = expansions[family];
    if (!errors) return [];
    const [pen, x] = [FAMILY_PENS[family], orders(errors.length)];
    const y = errors.map((error) => Math.max(error, ROUNDING * unit));
    return [
      named(line(pen, x, y)),
      { shape: "points", pen, x: [order], y: [y[order]], decoration: true },
    ];
  });
  return {
    x: orderAxis(order),
    y: { label: "L² error", scale: "log", ceiling: 1e6 * unit },
    series,
    rules: [{ label: "", x: order }],
  };
}

export function parsevalPlot({ captured, squaredNorm, order }: Evidence): Plot {
  const x = orders(captured.length);
  const pen = { ...PENS.lognormalExpansion, label: "Sum of squared coefficients" };
  const norm = x.map(() => squaredNorm);
  const hasNorm = Number.isFinite(squaredNorm);
  const top = hasNorm ? squaredNorm : captured[captured.length - 1];
  return {
    x: orderAxis(order),
    // A target that is the reference has no gap, and the axis then has no range of its own.
    y:
      top > 100
        ? { label: "Squared norm", scale: "log" }
        : { label: "Squared norm", max: top + Math.max(0.15 * (top - 1), 1e-6) },
    series: [
      ...(hasNorm
        ? [
            gap(pen, x, captured, norm),
            line({ ...TARGET, label: "The target’s squared norm" }, x, norm),
          ]
        : []),
      line(pen, x, captured),
      { shape: "points", pen, x: [order], y: [captured[order]], decoration: true },
    ],
  };
}

export function heydePlot({ heyde: { x, plain, rippled } }: Evidence): Plot {
  return {
    x: { label: "Value, x", symbol: "x" },
    y: { label: "Density", min: 0 },
    series: [...trueDensity(x, plain, PENS.reference), line(HEYDE, x, rippled)],
  };
}
