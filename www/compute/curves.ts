// What the views' computations share: where to evaluate a curve, and how to fit an estimator.

import type { Approximation, FitParameters } from "../lib/approximation.ts";
import type { InputError } from "../lib/index.ts";
import type { Method } from "../lib/method.ts";
import type { LognormalSum } from "../lib/sum.ts";
import { isPlainSum } from "../state/model.ts";
import { settings } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import { messageOf } from "../state/text.ts";
import { isInDecibels } from "../state/units.ts";
import { grid, withinSeconds } from "./context.ts";
import type { Range } from "./protocol.ts";
import { samplingNotes } from "./samples.ts";

/** Points that are evenly spaced on a logarithmic axis. */
export const logGrid = ([from, to]: Range, count: number) =>
  grid([Math.log(from), Math.log(to)], count).map(Math.exp);

/** Points that crowd towards the left end, where a wide lognormal has its peak. */
export const crowdedGrid = ([from, to]: Range, count: number) =>
  grid([0, 1], count).map((share) => from + (to - from) * share ** 2);

/** Throws for a sum that floats cannot tell from a constant. */
export function requireRandom({ mean, variance }: LognormalSum): void {
  if (Number.isFinite(mean) && !(Math.sqrt(variance) > 1e-11 * Math.abs(mean)))
    throw new Error("The sum is constant, so it has no density to plot: raise σ");
}

/** The standard deviation, or the mean of a positive random part if that is less. */
export const spreadOf = ({ mean, variance }: LognormalSum, { model }: State) =>
  Math.min(Math.sqrt(variance), isPlainSum(model) ? mean - (model.shift ?? 0) : Infinity);

/** An estimator that could not be fitted has only its `refusal` or `notes`, which say why. */
export type Fitted<Values> = Partial<Values> & {
  parameters?: FitParameters;
  notes: string[];
  /** Why it does not apply. */
  refusal?: string;
  /** Set if the automatic choice of a reference passed over the paper's condition. */
  breaksCondition?: boolean;
  /** The note that says from where on the curve strays far from the exact density, and why. */
  stray?: { from: number; note: string };
};

/** Whether the engine declined a question that makes sense, but not for this model. */
export const isRefusal = (error: unknown): error is InputError =>
  (error as Partial<InputError>).kind === "not-applicable";

/** Without the method's name, one reason serves all the methods that share it. */
export const reasonFor = ({ detail, message }: InputError) =>
  detail ? `Not applicable: ${detail}` : message;

const CONDITIONS = ["reference-too-narrow", "scale-too-small"];

/** A strong tilt or an odd reference can ask for minutes of work in the far tails of a sampled sum. */
const PATIENCE_SECONDS = 20;
const TOO_SLOW = `This fit was given up after ${PATIENCE_SECONDS} seconds. A lower θ or K, or the automatic reference, needs less of the sum’s far tails`;

/**
 * Fits a method, for `read` to fill in the result. What it has read stays if it then throws.
 * `obvious` lists the codes of warnings that would only repeat what the view shows.
 */
export function fitted<Values>(
  sum: LognormalSum,
  state: State,
  method: Method,
  read: (fit: Approximation, result: Fitted<Values>) => void,
  obvious: string[] = [],
): Fitted<Values> {
  const result = { notes: [] as string[] } as Fitted<Values>;
  const isTuned = settings.get(state).tuned && state.view !== "reference";
  let fit: Approximation | undefined;
  function fitAndRead(): void {
    result.notes.push(...samplingNotes(state, method));
    fit = sum.approximate(method);
    result.parameters = fit.parameters;
    for (const { code, severity, text, figures } of fit.diagnostics) {
      // The engine cannot know that a reference which it was given came from its own search.
      const isByChoice = severity === "note" || (isTuned && CONDITIONS.includes(code));
      if (isByChoice) result.breaksCondition ||= CONDITIONS.includes(code);
      else if (!obvious.includes(code)) {
        result.notes.push(text);
        if (code === "explodes") result.stray = { from: figures.at, note: text };
      }
    }
    read(fit, result);
  }
  try {
    withinSeconds(PATIENCE_SECONDS, TOO_SLOW, fitAndRead);
  } catch (error) {
    if (!fit && isRefusal(error)) result.refusal = reasonFor(error);
    else result.notes.push(messageOf(error));
  }
  fit?.free();
  return result;
}

/** The largest absolute value, leaving out NaN. */
export const largest = (values: Float64Array) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);

/** The largest error of a plotted estimate: where it is furthest from the exact density. */
export interface Miss {
  index: number;
  /** The distance there, as a share of the exact density's peak. */
  share: number;
}

/** `stretch` is what the figure multiplies each density by, up to a constant: see `stretchOf`. */
export function widestMiss(
  estimate: Float64Array,
  exact: Float64Array,
  stretch?: Float64Array,
): Miss {
  const drawn = (value: number, index: number) => Math.abs(value) * (stretch?.[index] ?? 1);
  const distances = estimate.map((value, index) => drawn(value - exact[index], index));
  const widest = largest(distances);
  return {
    index: Math.max(distances.indexOf(widest), 0),
    share: widest / largest(exact.map(drawn)),
  };
}

/** On an axis in decibels a density is drawn per dB, which multiplies it in proportion to x. */
export const stretchOf = (x: Float64Array, state: State) =>
  isInDecibels(state) && x[0] > 0 ? x : undefined;

/** The bin between ascending `edges` that holds a value, or -1. */
export function binOf(edges: Float64Array, value: number): number {
  let [below, above] = [0, edges.length - 1];
  if (!(value > edges[below] && value <= edges[above])) return -1;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (value > edges[middle]) below = middle;
    else above = middle;
  }
  return below;
}

/** A miss below this share of the peak is rounding, which no plot or sentence should magnify. */
export const ROUNDING = 1e-10;
