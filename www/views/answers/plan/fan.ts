// The numbers of a plan's pictures. This runs in the worker.

import { type Context, grid } from "../../../compute/context.ts";
import { planOverTime } from "../../../lib/paths.ts";
import type { LognormalSum } from "../../../lib/sum.ts";
import { samplePaths } from "../../../lib/unstable/paths.ts";
import { problemOf } from "../../../state/problem/current.ts";
import { libraryPlan } from "../../../state/problem/paths.ts";
import type { StatedPlan } from "../../../state/problem/problem.ts";
import type { Setting } from "../kind.ts";

/** The percentiles of the fan, from the lowest. */
const LEVELS = [0.1, 0.25, 0.5, 0.75, 0.9];
const PATHS = 5;
/** The same draws serve every plan, so that the paths move smoothly under a slider. */
const PATH_SEED = 11;
const DENSITY_POINTS = 161;
/** The axis ends this many times above the fan's highest point, or above the goal if that is near. */
const HEADROOM = 1.3;
const FARTHEST_GOAL = 4;
/** The outer band leaves the plot where it is this many times as high as the inner one. */
const WIDEST_BAND = 1.5;

/** A plan from its start, at the end of each year. */
export interface Course {
  years: number[];
  low: number[];
  lowerQuartile: number[];
  median: number[];
  upperQuartile: number[];
  high: number[];
  runOut: number[];
}

export interface Fan {
  course: Course;
  baseline?: { name: string; course: Course };
  /** Each has a value at the start and at the end of each period. */
  paths: number[][];
  /** The highest value that is drawn. */
  top: number;
  /** The density of the final value, from 0 to `top`. A certain value has none. */
  density?: { value: Float64Array; height: Float64Array };
  mean: number;
}

function courseOf(plan: StatedPlan): Course {
  const { years, quantiles, runOut } = planOverTime(libraryPlan(plan), LEVELS);
  const [low, lowerQuartile, median, upperQuartile, high] = quantiles.map((row) => [
    plan.start,
    ...row,
  ]);
  return {
    years: [0, ...years],
    low,
    lowerQuartile,
    median,
    upperQuartile,
    high,
    runOut: [0, ...runOut],
  };
}

function heightOf({ high, upperQuartile }: Course): number {
  const [outer, inner] = [Math.max(...high), Math.max(...upperQuartile)];
  return inner > 0 ? Math.min(outer, WIDEST_BAND * inner) : outer;
}

function densityOf(sum: LognormalSum, top: number): Fan["density"] {
  if (sum.variance === 0) return undefined;
  // The density of a plan that only saves is far too small to draw next to zero, and slow to find there.
  const [least, most] = [sum.quantile(1e-5).value, sum.upperQuantile(1e-5).value];
  const [from, to] = [Math.max(least, 1e-3 * top), Math.min(most, top)];
  if (!(from < to)) return undefined;
  const value = grid([from, to], DENSITY_POINTS);
  return { value, height: sum.pdf(value).value };
}

export function fanOf({ sum, used, before }: Setting<StatedPlan>, context: Context): Fan {
  const plan = used.problem;
  const course = context.memo("plan.course", plan, () => courseOf(plan));
  const earlier = before && problemOf(before.state);
  const baseline =
    before && earlier?.kind === "plan"
      ? {
          name: before.name,
          course: context.memo("plan.baseline", earlier, () => courseOf(earlier)),
        }
      : undefined;
  const highest = Math.max(heightOf(course), baseline ? heightOf(baseline.course) : 0) || 1;
  const level = used.question === "below-mean" ? sum.mean : used.x;
  const top = HEADROOM * Math.max(highest, level < FARTHEST_GOAL * highest ? level : 0);
  return {
    course,
    baseline,
    paths: samplePaths(libraryPlan(plan), PATHS, PATH_SEED),
    top,
    density: densityOf(sum, top),
    mean: sum.mean,
  };
}
