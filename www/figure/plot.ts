// What a view hands to a figure to draw.

import type { Range } from "../compute/protocol.ts";
import type { Units } from "../state/units.ts";
import type { Pen } from "../ui/pens.ts";

type Numbers = ArrayLike<number>;

export interface Axis {
  /** In words. */
  label: string;
  /** A short name for the read-out, such as "x" or "K". */
  symbol?: string;
  /**
   * "log" takes plain values. "log10" takes their logarithms, and so reaches below 1e-308.
   * "probability" takes probabilities, and lays them out by their normal scores.
   * "decibels" takes plain values too; the figure chooses it, from the page's unit.
   */
  scale?: "linear" | "integer" | "log" | "log10" | "probability" | "decibels";
  /**
   * "sum" is for values of the sum or of a term, and "density" for a density of those along x, or
   * a difference of two. Give them as plain numbers: the figure shows them in the page's unit.
   */
  measures?: "sum" | "density";
  /** Set by the figure, on an axis that measures the sum. */
  units?: Units;
  /** Set by the figure, on an axis whose ticks would say nothing. */
  isUnnumbered?: boolean;
  /** An end that is left out is fitted to the curves on show. */
  min?: number;
  max?: number;
  /** No tick lies beyond this value, though the axis may run on. */
  lastTick?: number;
  /** Fitting goes no further than these. */
  floor?: number;
  ceiling?: number;
  /** Room to leave above the curves on a vertical axis, as a share of their height. */
  headroom?: number;
  /**
   * Drawing densities per dB or per decade changes their heights. `min`, `max`, `floor` and `ceiling`
   * are then scaled as the peak of this curve is. By default it is the plot's first series.
   */
  peakOf?: { x: Numbers; y: Numbers };
  /** In a drag the axis holds still for as long as these values stay on show. By default, nearly all must. */
  core?: Range;
  /** When this changes, the axis is fitted again even in a drag. It is for a slider that sets the range. */
  key?: unknown;
  /** Set on a "log" axis to have densities drawn per decade, so that areas are probabilities. */
  perDecade?: boolean;
}

/** `x` must not fall, except in a scatter plot. A `y` that is NaN leaves a gap. */
export interface Series {
  /** For "bars", `x` holds the edges: one more than there are heights. */
  shape: "line" | "points" | "area" | "bars";
  pen: Pen;
  x: Numbers;
  y: Numbers;
  /** The ends of the points' error bars. For an area, `low` is its lower edge in place of zero. */
  low?: Numbers;
  high?: Numbers;
  /** At each point, the factor on a dot's radius or on a line's width. */
  sizes?: Numbers;
  /** Set if the axes should not stretch to hold it. */
  unfitted?: boolean;
  /** Set to keep it out of the legend, the read-out and the table, as for shading under a curve. */
  decoration?: boolean;
  /** Set to keep it out of the legend alone, where the plot names it in another way. */
  unlisted?: boolean;
  /** Writes the pen's label beside the curve: wherever there is most room, or near this x. */
  labelled?: boolean | number;
  /** Set by the figure on a curve that the reader has pinned. */
  pinned?: boolean;
}

/** A labelled line across the plot, at `x` or at `y`. */
export interface Rule {
  label: string;
  x?: number;
  y?: number;
  pen?: Pen;
}

/** A point that is worth a few words. */
export interface Mark {
  x: number;
  y: number;
  label: string;
  pen?: Pen;
  /** False for the words alone. */
  dot?: boolean;
}

/** A probability that sits at one value. It is drawn as a stem, and labelled with its size. */
export interface Mass {
  x: number;
  mass: number;
  pen?: Pen;
}

/** A vertical line that can be dragged, or moved by the arrow keys. */
export interface Threshold {
  label: string;
  x: number;
  /** What its grip says, in place of the value. */
  text?: string;
  move(x: number): void;
}

export interface Heat {
  /** The cells' centres, increasing. */
  x: Numbers;
  y: Numbers;
  /** Row after row: the cell at x[i], y[j] is at j * x.length + i. NaN leaves it blank. */
  values: Numbers;
  colors: Axis;
  /** Called with a cell's centre when it is clicked, or Enter is pressed on it. */
  pick?(x: number, y: number): void;
}

export interface Plot {
  x: Axis;
  y: Axis;
  /** Drawn in this order. */
  series: Series[];
  rules?: Rule[];
  marks?: Mark[];
  masses?: Mass[];
  thresholds?: Threshold[];
  heat?: Heat;
  /** Set if the series are points and paths in a plane, and not functions of x. */
  scatter?: boolean;
  /** What the plot shows, for those who cannot see it. By default, its axes and curves are named. */
  summary?: string;
}
