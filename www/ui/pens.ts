// Each estimator has one colour and one dash pattern, in every view. The hues are those of Okabe
// and Ito, darkened or lightened to stand out from the paper; the dashes tell them apart in grey.

import { svg } from "./dom.ts";

/** For the light theme, then the dark. `paper` and `ink` are also in styles/base.css. */
export const COLORS = {
  paper: ["#fdfcfa", "#16181c"],
  ink: ["#1f2328", "#e8e6e1"],
  wash: ["#d9d4c7", "#4a505a"],
  grey: ["#7b8088", "#959ba4"],
  orange: ["#c98200", "#f0b13c"],
  pink: ["#bb5c95", "#e396c3"],
  green: ["#00916a", "#2fc79c"],
  blue: ["#0068b0", "#5aaef0"],
  red: ["#d1490b", "#ff8451"],
  sky: ["#2f9bd0", "#9fdcff"],
  violet: ["#5d3ba8", "#b39cff"],
  olive: ["#7d7a12", "#d9d35a"],
} as const;

export interface Pen {
  /** Names the curve in links, so it must not change. Layers with one id share a legend entry. */
  id: string;
  label: string;
  /** Stands for the label in a legend that is short of room. */
  short?: string;
  color: keyof typeof COLORS;
  /** Below 1 for a faint line, such as an earlier order. */
  opacity?: number;
  /** Lengths on and off, in pixels. Solid if left out. */
  dash?: readonly number[];
  width?: number;
}

export const LINE_WIDTH = 1.8;

export const PENS = {
  exact: { id: "exact", label: "Exact", color: "ink", width: 2.4 },
  fentonWilkinson: {
    id: "fenton-wilkinson",
    label: "Fenton–Wilkinson",
    short: "F–W",
    color: "orange",
    dash: [6, 4],
  },
  schwartzYeh: {
    id: "schwartz-yeh",
    label: "Schwartz–Yeh",
    short: "S–Y",
    color: "violet",
    dash: [2, 3],
  },
  mgfMatching: {
    id: "mgf-matching",
    label: "MGF matching",
    short: "MGF",
    color: "olive",
    dash: [10, 3, 2, 3],
  },
  logSkewNormal: {
    id: "log-skew-normal",
    label: "Log skew normal",
    short: "Skew",
    color: "pink",
    dash: [7, 3, 2, 3],
  },
  conditionalMc: {
    id: "conditional-mc",
    label: "Conditional Monte Carlo",
    short: "MC",
    color: "green",
    dash: [2, 3],
  },
  hermite: { id: "hermite", label: "Hermite", color: "blue", dash: [13, 4] },
  laguerre: { id: "laguerre", label: "Laguerre", color: "red", dash: [11, 3, 2, 3, 2, 3] },
  lognormalExpansion: {
    id: "lognormal-expansion",
    label: "Lognormal expansion",
    short: "Lognormal",
    color: "orange",
    dash: [9, 3],
  },
  saddlepoint1: {
    id: "saddlepoint-1",
    label: "Saddlepoint, first order",
    short: "Saddle 1",
    color: "sky",
    dash: [4, 3],
  },
  saddlepoint2: {
    id: "saddlepoint-2",
    label: "Saddlepoint, second order",
    short: "Saddle 2",
    color: "violet",
    dash: [9, 3, 4, 3],
  },
  importanceSampling: {
    id: "importance-sampling",
    label: "Importance sampling",
    short: "Sampled",
    color: "green",
  },
  leftAsymptote: {
    id: "left-asymptote",
    label: "Left asymptote",
    short: "Asymptote",
    color: "olive",
    dash: [3, 5],
  },
  rightAsymptote: {
    id: "right-asymptote",
    label: "Right asymptote",
    short: "Asymptote",
    color: "olive",
    dash: [3, 2, 3, 6],
  },
  /** The density that an expansion starts from. */
  reference: { id: "reference", label: "Reference", color: "grey", dash: [2, 2], width: 1.4 },
  data: { id: "data", label: "Data", color: "grey" },
} as const satisfies Record<string, Pen>;

/** A pen's colour for CSS, in whichever theme is on. */
export function cssColor(pen: Pick<Pen, "color">): string {
  return `light-dark(${COLORS[pen.color].join(", ")})`;
}

/** A sample of the pen, for legends and tables. */
export function swatch(pen: Pen, shape = "line"): SVGElement {
  const stroke = {
    "stroke-width": pen.width ?? 2,
    "stroke-dasharray": pen.dash?.join(" ") ?? "none",
  };
  const mark =
    shape === "line"
      ? svg("path", { d: "M0 5h26", stroke: "currentColor", ...stroke })
      : shape === "points"
        ? svg(
            "g",
            { fill: "currentColor" },
            ...[3, 9.5, 16].map((cx) => svg("circle", { cx, cy: 5, r: 2.5 })),
          )
        : svg("rect", { x: 3, width: 20, height: 10, fill: "currentColor", opacity: 0.35 });
  const element = svg(
    "svg",
    {
      class: "swatch",
      viewBox: "0 0 26 10",
      preserveAspectRatio: "xMinYMid slice",
      "aria-hidden": "true",
    },
    mark,
  );
  element.style.color = cssColor(pen);
  if (pen.opacity) mark.setAttribute("opacity", String(pen.opacity));
  return element;
}
