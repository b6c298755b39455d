import type { Plot } from "../../figure/plot.ts";
import { PENS, type Pen } from "../../ui/pens.ts";
import type { Demonstration } from "./compute.ts";

const TARGET: Pen = { ...PENS.exact, label: "Target" };
const HEYDE: Pen = { id: "heyde", label: "Heyde’s density", color: "violet", width: 1.4 };

export function densityPlot(result: Demonstration): Plot {
  const { x, target, range } = result;
  const peak = Math.max(...target);
  return {
    x: { label: "Value, x", symbol: "x", min: range[0], max: range[1] },
    y: { label: "Density", floor: -0.5 * peak, ceiling: 2 * peak },
    series: [
      { shape: "area", pen: { ...TARGET, color: "wash" }, x, y: target, decoration: true },
      { shape: "line", pen: TARGET, x, y: target },
      { shape: "line", pen: PENS.reference, x, y: result.reference },
      { shape: "line", pen: { ...PENS.lognormalExpansion, width: 2.4 }, x, y: result.expansion },
    ],
  };
}

export function parsevalPlot({ captured, squaredNorm, order }: Demonstration): Plot {
  const x = captured.map((_, index) => index);
  const pen = { ...PENS.lognormalExpansion, label: "Sum of squared coefficients" };
  const whole = { ...TARGET, label: "The target’s squared norm" };
  const top = Number.isFinite(squaredNorm) ? squaredNorm : captured[captured.length - 1];
  return {
    x: { label: "Order K", symbol: "K", scale: "integer", min: 0 },
    // A target that is the reference has no gap, and the axis then has no range of its own.
    y:
      top > 100
        ? { label: "Squared norm", scale: "log" }
        : { label: "Squared norm", max: top + Math.max(0.15 * (top - 1), 1e-6) },
    series: [
      ...(Number.isFinite(squaredNorm)
        ? [{ shape: "line", pen: whole, x, y: x.map(() => squaredNorm) } as const]
        : []),
      { shape: "line", pen, x, y: captured },
      { shape: "points", pen, x: [order], y: [captured[order]], decoration: true },
    ],
  };
}

export function heydePlot({ heyde: { x, plain, rippled } }: Demonstration): Plot {
  return {
    x: { label: "Value, x", symbol: "x" },
    y: { label: "Density", min: 0 },
    series: [
      { shape: "line", pen: PENS.reference, x, y: plain },
      { shape: "line", pen: HEYDE, x, y: rippled },
    ],
  };
}
