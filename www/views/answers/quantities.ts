// Each question of the Answers view, put to the exact distribution and to the fits.

import type { LognormalSum } from "../../lib/sum.ts";
import { namedTail, type Side, type Tail, type Used } from "../../state/asked.ts";
import { QUESTIONS, type Question, STARTS_FROM } from "../../state/slices/answers.ts";
import { messageOf } from "../../state/text.ts";

export interface Value {
  value: number;
  error: number;
  converged?: boolean;
}

export interface Known extends Value {
  /** What each fit would answer. */
  fits: (number | undefined)[];
  /** The natural logarithm of a probability that is too small for a float. */
  log?: Value;
}

export type Answer = Known | { reason: string };

export const edgeOf = (sum: LognormalSum, { side, p }: Tail): Value =>
  side === "low" ? sum.quantile(p) : sum.upperQuantile(p);

export const meanOf = (sum: LognormalSum, { side, p }: Tail): Value =>
  side === "low" ? sum.lowerTailMean(p) : sum.upperTailMean(p);

/** How much worse a value is than today's. Without one of today, it stays as it is. */
export function asLoss(level: Value, today: number | null, bad: Side): Value {
  if (today === null) return level;
  const value = bad === "low" ? today - level.value : level.value - today;
  return { ...level, value, error: level.error + Number.EPSILON * Math.abs(today) };
}

function ask(question: Question, sum: LognormalSum, used: Used): Value {
  const { x, upTo, today, bad } = used;
  const tail = namedTail(question, used);
  const ways: Record<Question, () => Value> = {
    below: () => sum.cdf(x),
    above: () => sum.sf(x),
    between: () => sum.probabilityBetween(Math.min(x, upTo), Math.max(x, upTo)),
    "stop-loss": () => sum.stopLoss(x),
    percentile: () => edgeOf(sum, tail),
    "lower-tail-mean": () => meanOf(sum, tail),
    "upper-tail-mean": () => meanOf(sum, tail),
    "value-at-risk": () => asLoss(edgeOf(sum, tail), today, bad),
    "expected-shortfall": () => asLoss(meanOf(sum, tail), today, bad),
  };
  return ways[question]();
}

/** The question, and those that its inputs answer as well. Nobody asks for a stop-loss in decibels. */
export function relatedQuestions({ question, units }: Used): Question[] {
  const related = QUESTIONS.filter((other) => STARTS_FROM[other] === STARTS_FROM[question]);
  return related.filter(
    (other) => other === question || other !== "stop-loss" || units.unit !== "decibels",
  );
}

/** For what is only a comparison or a nicety, and may be left out. */
export function orNothing<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

export function answer(
  question: Question,
  used: Used,
  sum: LognormalSum,
  fits: LognormalSum[],
): Answer {
  try {
    const { value, error, converged } = ask(question, sum, used);
    const hasUnderflowed = value < 1e-300 && (question === "below" || question === "above");
    const log = hasUnderflowed
      ? orNothing(() => sum[question === "below" ? "logCdf" : "logSf"](used.x))
      : undefined;
    return {
      value,
      error,
      converged,
      fits: fits.map((fit) => orNothing(() => ask(question, fit, used).value)),
      log: Number.isFinite(log?.value) ? log : undefined,
    };
  } catch (error) {
    return { reason: messageOf(error) };
  }
}
