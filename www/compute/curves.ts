// What the views' computations share: where to evaluate a curve, and how to fit an estimator.

import type { Approximation, FitParameters } from "../lib/approximation.ts";
import type { Method } from "../lib/method.ts";
import type { LognormalSum } from "../lib/sum.ts";
import type { State } from "../state/state.ts";
import { messageOf } from "../state/text.ts";
import { grid } from "./context.ts";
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

/** The lesser of the random part's mean and standard deviation. */
export const spreadOf = ({ mean, variance }: LognormalSum, { model }: State) =>
  Math.min(Math.sqrt(variance), mean - (model.shift ?? 0));

/** An estimator that does not apply has only `notes`, which say why. */
export type Fitted<Values> = Partial<Values> & { parameters?: FitParameters; notes: string[] };

/** Fits a method, for `read` to fill in the result. What it has read stays if it then throws. */
export function fitted<Values>(
  sum: LognormalSum,
  state: State,
  method: Method,
  read: (fit: Approximation, result: Fitted<Values>) => void,
): Fitted<Values> {
  const result = { notes: [] as string[] } as Fitted<Values>;
  let fit: Approximation | undefined;
  try {
    result.notes.push(...samplingNotes(state, method));
    fit = sum.approximate(method);
    result.parameters = fit.parameters;
    result.notes.push(...fit.warnings);
    read(fit, result);
  } catch (error) {
    result.notes.push(messageOf(error));
  }
  fit?.free();
  return result;
}
