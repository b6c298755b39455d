// The numbers of the picture: its curves, its shading and its marked places. This runs in the worker.

import { type Atom, atomsOf, notableAtoms } from "../../compute/atoms.ts";
import type { Context } from "../../compute/context.ts";
import type { Range } from "../../compute/protocol.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import type { Used } from "./asked.ts";
import { type Curve, curveOf, pointsOver, rangeOf, shade } from "./curves.ts";
import { asAmount, writtenAmount } from "./digits.ts";
import type { Setting } from "./kind.ts";
import { definitionOf, thresholdsIn } from "./kinds.ts";
import { evaluate, orNothing } from "./quantities.ts";
import { edgeOf, meanOf } from "./question.ts";

/** The exceedance curve of a counted sum marks the values that are passed once in so many periods. */
const RETURN_PERIODS = [10, 50, 200, 1000];

/** What the picture shows of one sum. */
export interface Outline {
  curve: Curve;
  /** Where the thresholds are, or the percentile that is asked about. */
  edges: number[];
  /** Where the cdf or the exceedance curve crosses them. */
  heights?: Float64Array;
  atoms: Atom[];
}

export interface Picture extends Outline {
  isLog: boolean;
  /** Whether a threshold lies so far from the sum's usual values that the axis leaves it out. */
  isThresholdOff: boolean;
  /** The sum's usual values, which have to stay on show during a drag. */
  core: Range;
  /** In the order of `Result.fits`. */
  fits: (Curve | undefined)[];
  /** The cases asked about, under the density. */
  shaded?: Curve;
  /** At the points of `curve`. */
  cdf: Float64Array;
  /** The share of the plotted probability by which the area under the drawn density is off. */
  missedShare: number;
  tailMean?: number;
  returnLevels: { period: number; x: number; text: string }[];
  before?: Outline;
}

function edgesOf(sum: LognormalSum, used: Used): number[] {
  const { tail } = definitionOf(used);
  if (tail) return orNothing(() => [evaluate(sum, edgeOf(tail(used))).value]) ?? [];
  return thresholdsIn(used);
}

function shadedCases(used: Used, edges: number[]): Range {
  const { side, tail } = definitionOf(used);
  const isBelow = (side ?? tail?.(used).side) === "low";
  const [edge, other = isBelow ? -Infinity : Infinity] = edges;
  return [Math.min(edge, other), Math.max(edge, other)];
}

/** A level that is only the value of the sum when no term occurs is left out. */
function returnLevelsOf(sum: LognormalSum, used: Used): Picture["returnLevels"] {
  if (!used.isCounted || used.picture !== "exceedance") return [];
  return RETURN_PERIODS.flatMap((period) => {
    const level = orNothing(() => sum.upperQuantile(1 / period));
    if (!level || level.value === sum.atom?.at) return [];
    const { text } = writtenAmount(asAmount(level, used.units), 3 + used.sharedDigits);
    return { period, x: level.value, text };
  });
}

/** Over a stretch that holds less than this, differences of the cdf are too rough to compare with. */
const LEAST_CHECKED_PROBABILITY = 0.01;

/** Stretches with an atom are left out, so nothing can be said if the atoms are not listed. */
function missedShare(sum: LognormalSum, { x, y }: Curve, cdf: Float64Array): number {
  const places = atomsOf(sum)
    ?.map(({ at }) => at)
    .sort((first, second) => first - second);
  if (!places) return 0;
  let [missed, all, next] = [0, 0, 0];
  for (let at = 1; at < x.length; at++) {
    while (places[next] <= x[at - 1]) next++;
    if (places[next] <= x[at]) continue;
    const mass = cdf[at] - cdf[at - 1];
    const area = ((y[at] + y[at - 1]) / 2) * (x[at] - x[at - 1]);
    missed += Math.abs(area - mass) || 0;
    all += mass;
  }
  return all > LEAST_CHECKED_PROBABILITY ? missed / all : 0;
}

export function pictureOf(context: Context, setting: Setting, fits: LognormalSum[]): Picture {
  const { sum, used, before } = setting;
  const { picture } = used;
  const { tail, isTailMean } = definitionOf(used);
  const edges = edgesOf(sum, used);
  const earlierEdges = before ? edgesOf(before.sum, used) : [];
  const tailMean =
    tail && isTailMean ? orNothing(() => evaluate(sum, meanOf(tail(used))).value) : undefined;
  const returnLevels = returnLevelsOf(sum, used);

  const sums = before ? [setting, before] : [setting];
  const prefersLog = picture === "density" ? used.axis === "log" : used.paper;
  const isLog =
    (prefersLog || used.units.unit === "decibels") &&
    sums.every(({ landmarks }) => landmarks.least > 0 && landmarks.least < landmarks.most);
  const marked = [
    ...edges,
    ...earlierEdges,
    ...(tailMean === undefined ? [] : [tailMean]),
    ...returnLevels.map(({ x }) => x),
    ...sums.flatMap((each) => notableAtoms(each.sum).map(({ at }) => at)),
  ];
  const ends = sums.flatMap(({ landmarks }) => rangeOf(landmarks, marked, isLog));
  const window = context.window("answers");
  const whole: Range = [Math.min(...ends), Math.max(...ends)];
  const range = window && (!isLog || window[0] > 0) ? window : whole;

  const inputs = [picture, isLog, range, fits.map(({ variance }) => variance), before?.serial];
  const curves = context.memo("answers curves", inputs, () => {
    const at = pointsOver(
      sums.map((each) => each.sum),
      range,
      isLog,
    );
    return {
      now: curveOf(sum, picture, at),
      before: before && curveOf(before.sum, picture, at),
      fits: fits.map((fit) => orNothing(() => curveOf(fit, picture, at))),
      cdf: sum.cdf(at).value,
    };
  });
  const outline = (of: LognormalSum, curve: Curve, at: number[]): Outline => ({
    curve,
    edges: at,
    heights: picture === "density" ? undefined : curveOf(of, picture, Float64Array.from(at)).y,
    atoms: notableAtoms(of),
  });
  const hasShade = picture === "density" && edges.length > 0;
  return {
    ...outline(sum, curves.now, edges),
    isLog,
    core: [setting.landmarks.low, setting.landmarks.high],
    isThresholdOff: !window && thresholdsIn(used).some((x) => x < whole[0] || x > whole[1]),
    fits: curves.fits,
    cdf: curves.cdf,
    missedShare: picture === "density" ? missedShare(sum, curves.now, curves.cdf) : 0,
    shaded: hasShade ? shade(sum, curves.now, shadedCases(used, edges)) : undefined,
    tailMean,
    returnLevels,
    before: before && curves.before && outline(before.sum, curves.before, earlierEdges),
  };
}
