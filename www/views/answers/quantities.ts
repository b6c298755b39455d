// Each question of the Answers view, put to the exact distribution and to Fenton–Wilkinson's.

import { LognormalSum } from "../../lib/sum.ts";
import { Term } from "../../lib/term.ts";
import { type Answers, type Question, rest } from "../../state/slices/answers.ts";
import { messageOf } from "../../state/text.ts";

export interface Value {
  value: number;
  error: number;
  converged?: boolean;
}

export interface Known extends Value {
  fentonWilkinson?: number;
  /** The natural logarithm of a probability that is too small for a float. */
  log?: Value;
}

export type Answer = Known | { reason: string };

/** The settings as they were used: automatic ones filled in, and an axis that suits the sum. */
export type Used = Answers & { x: number; upTo: number };

function between(sum: LognormalSum, a: number, b: number): Value {
  const ends = [Math.min(a, b), Math.max(a, b)];
  // Each tail keeps its own relative accuracy, so the nearer one is subtracted.
  const below = sum.cdf(ends);
  const { value, error, converged } = below.value[0] > 0.5 ? sum.sf(ends) : below;
  const rounding = Number.EPSILON * Math.max(...value);
  return {
    value: Math.abs(value[1] - value[0]),
    error: a === b ? 0 : error[0] + error[1] + rounding,
    converged,
  };
}

const ASK: Record<Question, (sum: LognormalSum, used: Used) => Value> = {
  below: (sum, { x }) => sum.cdf(x),
  above: (sum, { x }) => sum.sf(x),
  between: (sum, { x, upTo }) => between(sum, x, upTo),
  "stop-loss": (sum, { x }) => sum.stopLoss(x),
  percentile: (sum, { percent }) =>
    percent > 50 ? sum.upperQuantile(rest(percent) / 100) : sum.quantile(percent / 100),
  "lower-tail-mean": (sum, { percent }) => sum.lowerTailMean(percent / 100),
  "upper-tail-mean": (sum, { percent }) => sum.upperTailMean(rest(percent) / 100),
};

/** For what is only a comparison or a nicety, and may be left out. */
export function orNothing<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

/** Fenton–Wilkinson's lognormal as a sum of one term, so that it answers the same questions. */
export function oneLognormal(sum: LognormalSum, shift: number): LognormalSum {
  const { mu = 0, sigma = 0 } = sum.approximate({ method: "fenton-wilkinson" }).parameters;
  // Terms with σ = 0 are set aside before the fit, like the shift.
  const constant = sum.mean - new Term({ mu, sigma }).mean;
  const isOnlyShift = Math.abs(constant - shift) < 1e-12 * Math.abs(sum.mean - shift);
  return new LognormalSum({ n: 1, mu, sigma, shift: isOnlyShift ? shift : constant });
}

export function answer(
  question: Question,
  used: Used,
  sum: LognormalSum,
  rival?: LognormalSum,
): Answer {
  try {
    const { value, error, converged } = ASK[question](sum, used);
    const fentonWilkinson = rival && orNothing(() => ASK[question](rival, used).value);
    const hasUnderflowed = value < 1e-300 && (question === "below" || question === "above");
    const log = hasUnderflowed
      ? orNothing(() => sum[question === "below" ? "logCdf" : "logSf"](used.x))
      : undefined;
    return {
      value,
      error,
      converged,
      fentonWilkinson,
      log: Number.isFinite(log?.value) ? log : undefined,
    };
  } catch (error) {
    return { reason: messageOf(error) };
  }
}
