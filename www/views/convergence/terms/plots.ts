import { largest } from "../../../compute/curves.ts";
import type { Axis, Plot, Series } from "../../../figure/plot.ts";
import { gap, line, named, trueDensity } from "../../../figure/series.ts";
import type { ExpansionParts } from "../../../lib/unstable/expansions.ts";
import type { Family } from "../../../state/methods.ts";
import { formatNumber } from "../../../state/text.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import { typeset } from "../../../ui/powers.ts";
import { indexed, type Term } from "./term.ts";

/** What the five plots draw. */
export interface Scene {
  family: Family;
  parts: ExpansionParts;
  term: Term;
  isInDecibels: boolean;
}

/** Hermite's polynomials are in the logarithm of the sum, and Laguerre's in the tilted sum. */
const WORDS = {
  hermite: {
    axis: { label: "Logarithm of the sum", symbol: "log x" },
    target: "Exact",
    reference: "Normal reference",
  },
  laguerre: {
    axis: { label: "Value of the tilted sum, x", symbol: "x" },
    target: "Tilted sum",
    reference: "Gamma reference",
  },
} as const;

const MISSING: Pen = { id: "missing", label: "Still missing", color: "ink", width: 1.2 };
const LATER: Pen = { id: "later", label: "Still to come", color: "grey" };
const ZERO = { label: "", y: 0 };

/** An orthonormal polynomial stays within this wherever its reference has much mass. */
const POLYNOMIAL_HEIGHT = 3.5;
/** Below this share of the peak a correction is rounding, which its axis does not magnify. */
const LEAST_CORRECTION = 1e-9;

const penOf = (family: Family, id: string, label: string): Pen => ({
  id,
  label,
  color: PENS[family].color,
  width: 2.4,
});

function plot({ family, parts: { points }, isInDecibels }: Scene, y: Axis, series: Series[]): Plot {
  // On an axis in decibels, a polynomial in x would not look like one.
  const measures = family === "laguerre" && !isInDecibels ? "sum" : undefined;
  return { x: { ...WORDS[family].axis, measures, min: points[0], max: points.at(-1) }, y, series };
}

/** The target, and the axis that it shares with the reference and the running sum. */
function target({ family, parts }: Scene): { y: Axis; series: Series[] } {
  const pen = { ...PENS.exact, label: WORDS[family].target };
  const peak = largest(parts.target);
  const top = Math.min(Math.max(peak, largest(parts.reference)), 2 * peak);
  const [wash, curve] = trueDensity(parts.points, parts.target, pen);
  return {
    y: { label: "Density", min: -0.06 * top, max: 1.15 * top },
    series: [wash, named(curve)],
  };
}

export function referencePlot(scene: Scene): Plot {
  const { points, reference } = scene.parts;
  const { y, series } = target(scene);
  const pen = { ...PENS.reference, label: WORDS[scene.family].reference, width: 2.2 };
  return plot(scene, y, [...series, named(line(pen, points, reference))]);
}

export function polynomialPlot(scene: Scene): Plot {
  const { family, parts, term } = scene;
  const pen = penOf(family, "polynomial", indexed("Q", term.degree));
  const y = { label: "Polynomial", min: -POLYNOMIAL_HEIGHT, max: POLYNOMIAL_HEIGHT };
  const curve = named(line(pen, parts.points, parts.polynomials[term.degree]));
  return { ...plot(scene, y, [curve]), rules: [ZERO] };
}

export function correctionPlot(scene: Scene): Plot {
  const { family, parts, term } = scene;
  const { degree, missing, correction } = term;
  const least = LEAST_CORRECTION * largest(parts.target);
  const height = 1.25 * Math.max(largest(missing), largest(correction), least);
  const product = `${indexed("a", degree)} × ${indexed("Q", degree)} × reference`;
  const [wash, outline] = trueDensity(parts.points, missing, MISSING);
  const y: Axis = { label: "Density", min: -height, max: height, key: degree };
  return plot(scene, y, [
    wash,
    named(outline),
    named(line(penOf(family, "correction", product), parts.points, correction)),
  ]);
}

export function runningSumPlot(scene: Scene): Plot {
  const { family, parts, term } = scene;
  const { y, series } = target(scene);
  const pen = penOf(family, "running-sum", `Up to K = ${term.degree}`);
  const earlier = line({ ...pen, width: 1.2, opacity: 0.4 }, parts.points, term.before);
  return plot(scene, y, [
    ...series,
    gap(pen, parts.points, term.after, parts.target),
    ...(term.degree > 0 ? [{ ...earlier, decoration: true }] : []),
    named(line(pen, parts.points, term.after)),
  ]);
}

/** How far a coefficient can be moved either way. It leaves out a₀, which is 1 and would dwarf the rest. */
export const coefficientLimit = ({ coefficients }: ExpansionParts) =>
  2 * Math.max(largest(coefficients.subarray(1)), 0.01);

const BAR_WIDTH = 0.76;

export function coefficientPlot({ family, parts, term }: Scene): Plot {
  const limit = Math.max(coefficientLimit(parts), term.degree > 0 ? Math.abs(term.coefficient) : 0);
  const used = penOf(family, "used", "In the sum");
  const bar = (height: number, degree: number): Series => ({
    shape: "bars",
    pen: degree <= term.degree ? used : LATER,
    x: [degree - BAR_WIDTH / 2, degree + BAR_WIDTH / 2],
    y: [degree === term.degree ? term.coefficient : height],
  });
  const bars = Array.from(parts.coefficients, bar);
  // Bars are translucent, so drawing the picked one again makes it stand out.
  const picked = { ...bars[term.degree], decoration: true };
  const mark = (degree: number, value: number, pen: Pen, label = "") => ({
    x: degree,
    y: Math.max(-limit, Math.min(value, limit)),
    label,
    pen,
  });
  const label = typeset(`${indexed("a", term.degree)} = ${formatNumber(term.coefficient, 2)}`);
  const last = bars.length - 1;
  return {
    x: { label: "Degree k", symbol: "k", scale: "integer", min: -0.6, max: last + 0.6, key: last },
    y: { label: "Coefficient", min: -limit, max: limit, key: last },
    series: [...bars, picked, picked, picked],
    rules: [ZERO],
    marks: [
      // Its bar is usually cut off.
      ...(term.degree > 0 ? [{ ...mark(0, 1, LATER, "a₀ = 1"), dot: false }] : []),
      mark(term.degree, term.best, LATER),
      mark(term.degree, term.coefficient, { ...used, width: 3 }, label),
    ],
  };
}
