// The kinds of curve that several views draw.

import type { Miss } from "../compute/curves.ts";
import type { Density } from "../compute/span.ts";
import { PENS, type Pen } from "../ui/pens.ts";
import type { Axis, Mass, Series } from "./plot.ts";

type Numbers = Series["x"];

export const line = (pen: Pen, x: Numbers, y: Numbers): Series => ({ shape: "line", pen, x, y });

/** A curve with its name beside it, for a plot that has no legend. */
export const named = (series: Series): Series => ({ ...series, labelled: true });

/** The density that the others are held against: a line, with a wash under it. */
export function trueDensity(x: Numbers, y: Numbers, pen: Pen = PENS.exact): Series[] {
  return [
    { shape: "area", pen: { ...pen, color: "wash" }, x, y, decoration: true },
    line(pen, x, y),
  ];
}

/** Shades what lies between an estimate and the truth. */
export function gap(pen: Pen, x: Numbers, estimate: Numbers, truth: Numbers): Series {
  return { shape: "area", pen, x, y: estimate, low: truth, decoration: true, unfitted: true };
}

/** A miss of more than this many times the peak is not worth a figure. */
const LARGEST_STATED = 9.99;

/** A miss, as a share of the peak. */
export function formatMiss(share: number): string {
  if (share > LARGEST_STATED) return ">999%";
  if (share < 5e-7) return "<0.0001%";
  return `${(100 * share).toLocaleString("en", { maximumSignificantDigits: share < 1e-5 ? 1 : 2 })}%`;
}

export const offBy = ({ share }: Pick<Miss, "share">) =>
  share > LARGEST_STATED
    ? "off by more than ten times the peak"
    : `off by ${formatMiss(share)} of the peak`;

/** 0, 1, 2 and so on, for a plot against the order. */
export const orders = (count: number) => Float64Array.from({ length: count }, (_, order) => order);

/** The probability that no term occurs, where there is one to see. */
export const massesOf = ({ atom }: Pick<Density, "atom">): Mass[] =>
  atom && atom.mass > 1e-6 ? [{ x: atom.at, mass: atom.mass }] : [];

export function sumAxis({ range: [min, max], core, isLogarithmic }: Density): Axis {
  const axis: Axis = { label: "Value of the sum, x", symbol: "x", measures: "sum", min, max, core };
  return isLogarithmic ? { ...axis, scale: "log", perDecade: true } : axis;
}
