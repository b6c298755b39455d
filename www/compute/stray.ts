// The engine's warning that an expansion strays, held against what the page draws.

import type { ExpansionMethod, Method } from "../lib/method.ts";
import type { LognormalSum } from "../lib/sum.ts";
import { convergence } from "../lib/unstable/expansions.ts";
import { sameSeries } from "../state/methods.ts";
import type { State } from "../state/state.ts";
import { type Fitted, fitted } from "./curves.ts";
import type { Density } from "./span.ts";

/** A curve that misses by less than this share of the peak cannot be said to stray. */
const STRAYING = 0.25;

/** A higher order is worth advising if one up to `highest` has `gain` times less error. */
const ADVICE = { highest: 60, gain: 3 };

/** The engine's note opens with a plain value of the sum, which it finds on the plain density. */
const PLACE = /^From about x = \S+ the/;

/** Whether the series has merely not converged yet. Simulated coefficients are too slow to ask. */
function needsHigherOrder(sum: LognormalSum, state: State, method: ExpansionMethod): boolean {
  if ("coefficients" in method && method.coefficients !== "exact") return false;
  const { helps } = fitted<{ helps: boolean }>(sum, state, method, (fit, result) => {
    const { order = ADVICE.highest } = fit.parameters;
    if (order >= ADVICE.highest) return;
    const series = sameSeries({ ...method, nonNegative: false }, fit, ADVICE.highest);
    const { errors } = convergence(sum, series, "body");
    result.helps = errors.subarray(order + 1).some((error) => ADVICE.gain * error < errors[order]);
  });
  return helps ?? false;
}

/** What to do about a series that has not converged. A cause in the tilt stands, if the engine found one. */
function remedyFor(note: string, method: Method): string {
  if (note.includes("Undoing the tilt"))
    return "Raise K, or lower θ: undoing the tilt magnifies the series’ ripples on the right.";
  const isTiltGiven = "theta" in method && method.theta !== undefined;
  return isTiltGiven ? "Raise K, or try another θ." : "Raise K.";
}

/**
 * A fit whose note that it strays, if it has one, agrees with the `miss` that is drawn. The plain
 * density's spike near 0 may be nothing on a logarithmic axis, and a low order is no divergence.
 */
export function withStrayAsDrawn<Fit extends Fitted<object>>(
  fit: Fit,
  miss: number | undefined,
  source: { sum: LognormalSum; state: State; method: Method; density: Density },
): Fit {
  const { stray, notes, parameters } = fit;
  if (!stray) return fit;
  const { sum, state, method, density } = source;
  const others = notes.filter((note) => note !== stray.note);
  if (miss !== undefined && miss < STRAYING && stray.from <= density.range[1])
    return { ...fit, notes: others };
  if (needsHigherOrder(sum, state, method as ExpansionMethod)) {
    const remedy = remedyFor(stray.note, method);
    const advice = `At K = ${parameters?.order} the curve is still far from the exact one. ${remedy}`;
    return { ...fit, notes: [...others, advice] };
  }
  const isPlain = !density.whole.stretch;
  return isPlain ? fit : { ...fit, notes: [...others, stray.note.replace(PLACE, "The")] };
}
