// Where the plot's points go, and the curves through them. This runs in the worker.

import { atomsOf } from "../../compute/atoms.ts";
import { grid } from "../../compute/context.ts";
import { logGrid } from "../../compute/curves.ts";
import type { Range } from "../../compute/protocol.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { plottedDensity } from "../../lib/unstable/sum.ts";
import type { Asked } from "./asked.ts";

const POINTS = 301;
/** The density of a counted sum can have a narrow peak for each number of terms. */
const POINTS_IF_COUNTED = 1201;
/** A curve follows the step or the jump at this many atoms exactly. */
const MOST_STEPS = 200;

export interface Curve {
  x: Float64Array;
  y: Float64Array;
}

/** Percentiles that frame the plot, and that the thresholds start from. */
const LANDMARKS = { least: 0.0005, low: 0.1, median: 0.5, high: 0.9, far: 0.99, most: 0.9995 };

export type Landmarks = typeof LANDMARKS;

/** Those of a sum with a point mass are of its other cases, which are what has a density. */
export function landmarksOf(sum: LognormalSum): Landmarks {
  const { atom } = sum;
  const rest = 1 - (atom?.mass ?? 0);
  const above = atom ? sum.sf(atom.at).value : 0;
  const point = (p: number) =>
    rest * (1 - p) < above ? sum.upperQuantile(rest * (1 - p)) : sum.quantile(rest * p);
  const entries = Object.entries(LANDMARKS).map(([name, p]) => [name, point(p).value]);
  return Object.fromEntries(entries);
}

/** The body of the distribution, with room for the marked values unless they are far outside it. */
export function rangeOf(landmarks: Landmarks, marked: number[], isLog: boolean): Range {
  const even = (value: number) => (isLog ? Math.log(value) : value);
  const median = even(landmarks.median);
  // A long thin tail would leave the body no room, so each end is at most this far out. An atom
  // that holds the median and the shoulder alike says nothing of how far that is.
  const furthest = (shoulder: number, end: number) =>
    shoulder === landmarks.median ? even(end) : median + 4 * (even(shoulder) - median);
  const usual = [
    Math.max(even(landmarks.least), furthest(landmarks.low, landmarks.least)),
    Math.min(even(landmarks.most), furthest(landmarks.high, landmarks.most)),
  ];
  // A single fixed amount has no body, so its stems span the plot.
  const points = [median, ...marked.map(even).filter(Number.isFinite)];
  const body = usual[0] < usual[1] ? usual : [Math.min(...points), Math.max(...points)];
  const width = body[1] - body[0] || Math.abs(median) || 1;
  const near = marked
    .map(even)
    .filter((at) => at > body[0] - 6 * width && at < body[1] + 6 * width);
  const ends = [...body, ...near.flatMap((at) => [at - width / 12, at + width / 8])];
  const [from, to] = [Math.min(...ends) - width / 20, Math.max(...ends)];
  if (isLog) return [Math.exp(from), Math.exp(to)];
  const startsAtZero = Math.min(landmarks.least, ...near) >= 0 && from < width / 5;
  return [startsAtZero ? 0 : from, to];
}

/** Even points, and one on either side of each atom, where the cdf steps and the density may jump. */
export function pointsOver(sums: LognormalSum[], range: Range, isLog: boolean): Float64Array {
  const isCounted = sums.some(({ atom }) => atom);
  const even = (isLog ? logGrid : grid)(range, isCounted ? POINTS_IF_COUNTED : POINTS);
  const gap = 1e-9 * (range[1] - range[0]);
  const steps = sums
    .flatMap((sum) => atomsOf(sum)?.slice(0, MOST_STEPS) ?? [])
    .flatMap(({ at }) => [at - gap, at + gap])
    .filter((x) => x > range[0] && x < range[1]);
  return Float64Array.from(new Set([...even, ...steps])).sort();
}

export function curveOf(sum: LognormalSum, picture: Asked["picture"], x: Float64Array): Curve {
  if (picture !== "density") return { x, y: (picture === "cdf" ? sum.cdf(x) : sum.sf(x)).value };
  const { value, error } = plottedDensity(sum, x);
  return { x, y: value.map((y, index) => (Number.isFinite(y + error[index]) ? y : Number.NaN)) };
}

/** The part of a density between two values, which become its exact ends. */
export function shade(sum: LognormalSum, { x, y }: Curve, [from, to]: Range): Curve {
  const ends = Float64Array.of(Math.max(from, x[0]), Math.min(to, x[x.length - 1]));
  if (!(ends[0] < ends[1])) return { x: new Float64Array(), y: new Float64Array() };
  const edge = curveOf(sum, "density", ends);
  const part = (outer: Float64Array, inner: Float64Array) =>
    Float64Array.of(
      outer[0],
      ...inner.filter((_, index) => x[index] > ends[0] && x[index] < ends[1]),
      outer[1],
    );
  return { x: part(edge.x, x), y: part(edge.y, y) };
}
