// The Answers view in the worker: every answer, and the density with the asked part shaded.

import { type Context, grid, type Steps } from "../../compute/context.ts";
import type { Range } from "../../compute/protocol.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { answers, isByPercent, QUESTIONS, type Question } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { LAYOUTS, type Layout } from "./axis.ts";
import { type Answer, answer, oneLognormal, orNothing, type Used } from "./quantities.ts";

const POINTS = 301;

/** `x` as it is shown on the axis. */
interface Curve {
  x: Float64Array;
  y: Float64Array;
}

export interface Result {
  used: Used;
  mean: number;
  sd: number;
  route: string;
  answers: Record<Question, Answer>;
  /** There is none for a constant. */
  plot?: { exact: Curve; fentonWilkinson?: Curve; shaded: Curve; cdf: Float64Array };
}

/** The body of the distribution, with room for the thresholds unless they are far outside it. */
function rangeOf(layout: Layout, landmarks: Float64Array, thresholds: number[]): Range {
  const [least, median, high, , most] = landmarks.map(layout.even);
  const body = [least, Math.min(most, median + 4 * (high - median))];
  const width = body[1] - body[0];
  const near = thresholds
    .map(layout.even)
    .filter((at) => at > body[0] - 2 * width && at < body[1] + 6 * width);
  const ends = [...body, ...near.flatMap((at) => [at - width / 12, at + width / 8])];
  const from = Math.min(...ends) - width / 20;
  const startsAtZero =
    layout === LAYOUTS.linear && Math.min(least, ...near) >= 0 && from < width / 5;
  return [startsAtZero ? 0 : from, Math.max(...ends)];
}

function curveOf(sum: LognormalSum, layout: Layout, at: Float64Array): Curve {
  const { value } = sum.pdf(at);
  const height = (density: number, index: number) =>
    Number.isFinite(density) ? density * layout.stretch(at[index]) : Number.NaN;
  return { x: at.map(layout.shown), y: value.map(height) };
}

/** The part of the curve between two values, which become its exact ends. */
function shade(
  sum: LognormalSum,
  layout: Layout,
  curve: Curve,
  at: Float64Array,
  [from, to]: Range,
): Curve {
  const ends = Float64Array.of(Math.max(from, at[0]), Math.min(to, at[at.length - 1]));
  if (!(ends[0] < ends[1])) return { x: new Float64Array(), y: new Float64Array() };
  const edge = curveOf(sum, layout, ends);
  const part = (key: "x" | "y") =>
    Float64Array.of(
      edge[key][0],
      ...curve[key].filter((_, index) => at[index] > ends[0] && at[index] < ends[1]),
      edge[key][1],
    );
  return { x: part("x"), y: part("y") };
}

function shadedRange({ question, x, upTo }: Used, percentile: number): Range {
  if (question === "between") return [Math.min(x, upTo), Math.max(x, upTo)];
  const edge = isByPercent(question) ? percentile : x;
  return ["below", "percentile", "lower-tail-mean"].includes(question)
    ? [-Infinity, edge]
    : [edge, Infinity];
}

/** A round number near `value`, on the scale of its distance from the median. */
function rounded(layout: Layout, value: number, median: number): number {
  const shown = layout.shown(value);
  const digits = 2 + Math.log10(Math.abs(shown / (shown - layout.shown(median))));
  return layout.meant(
    Number(shown.toPrecision(Math.min(15, Math.max(2, Math.round(digits) || 2)))),
  );
}

export default function* compute(state: State, context: Context): Steps<Result> {
  const { sum } = context;
  const asked = answers.get(state);
  const landmarks = context.memo(
    "landmarks",
    null,
    () => sum.quantile([0.0005, 0.5, 0.9, 0.99, 0.9995]).value,
  );
  const axis = landmarks[0] > 0 ? asked.axis : "linear";
  const layout = LAYOUTS[axis];
  const x = asked.x ?? rounded(layout, landmarks[2], landmarks[1]);
  const used = {
    ...asked,
    axis,
    x,
    upTo: asked.upTo ?? rounded(layout, landmarks[3], landmarks[1]),
  };
  const rival = context.memo("one lognormal", null, () =>
    orNothing(() => oneLognormal(sum, state.model.shift ?? 0)),
  );

  const found = {} as Result["answers"];
  for (const [index, question] of QUESTIONS.entries()) {
    yield (1 + index) / (QUESTIONS.length + 3);
    const inputs = isByPercent(question)
      ? used.percent
      : [used.x, question === "between" && used.upTo];
    found[question] = context.memo(`answer ${question}`, inputs, () =>
      answer(question, used, sum, rival),
    );
  }
  const result = {
    used,
    mean: sum.mean,
    sd: Math.sqrt(sum.variance),
    route: sum.route,
    answers: found,
  };
  if (!(landmarks[0] < landmarks[4])) return result;

  yield 0.8;
  const part = shadedRange(used, "value" in found.percentile ? found.percentile.value : Number.NaN);
  const window = context.window("answers")?.map((end) => layout.even(layout.meant(end))) as
    | Range
    | undefined;
  const range = window?.every(Number.isFinite)
    ? window
    : rangeOf(layout, landmarks, part.filter(Number.isFinite));
  const at = grid(range, POINTS).map(layout.uneven);
  const curves = context.memo("answers curves", [axis, range], () => ({
    exact: curveOf(sum, layout, at),
    fentonWilkinson: rival && orNothing(() => curveOf(rival, layout, at)),
    cdf: sum.cdf(at).value,
  }));
  return { ...result, plot: { ...curves, shaded: shade(sum, layout, curves.exact, at, part) } };
}
