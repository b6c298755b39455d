// Puts a question to a sum. This runs in the worker.

import type { Estimate } from "../../lib/estimate.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import type { Question } from "../../state/slices/answers.ts";
import { messageOf } from "../../state/text.ts";
import type { Used } from "./asked.ts";
import { definitionOf, questionsOf } from "./kinds.ts";
import type { Answer, MethodCall, Side, Value } from "./question.ts";

/** A smaller probability has lost digits, or is about to. */
const LEAST_PROBABILITY = 1e-300;

export function evaluate(sum: LognormalSum, { method, args, discount = 1 }: MethodCall): Estimate {
  const found = (sum[method] as (...args: number[]) => Estimate).call(sum, ...args);
  return { ...found, value: discount * found.value, error: discount * found.error };
}

/** How much worse a value is than today's. Without one of today, it stays as it is. */
export function asLoss(level: Value, today: number | null, bad: Side): Value {
  if (today === null) return level;
  const value = bad === "low" ? today - level.value : level.value - today;
  return { ...level, value, error: level.error + Number.EPSILON * Math.abs(today) };
}

/** The questions in the table. In decibels a difference is there only if it is the one asked. */
export function rowsOf(used: Used): Question[] {
  const isOfUse = (question: Question) =>
    used.units.unit !== "decibels" || definitionOf(used, question).gives !== "difference";
  const applying = questionsOf(used.problem);
  return definitionOf(used).rows.filter(
    (row) => row === used.question || (applying.includes(row) && isOfUse(row)),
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

/** `sum` is that of `used.problem`. */
export function answer(question: Question, used: Used, sum: LognormalSum): Answer {
  try {
    const definition = definitionOf(used, question);
    const call = definition.call(used);
    if ("solve" in call) return call.solve(sum);
    const { gives, logMethod } = definition;
    const found = evaluate(sum, call);
    if (gives === "loss") return asLoss(found, used.today, used.bad);
    if (!logMethod || found.value >= LEAST_PROBABILITY) return found;
    const log = orNothing(() => evaluate(sum, { ...call, method: logMethod }));
    return Number.isFinite(log?.value) ? { ...found, log } : found;
  } catch (error) {
    return { reason: messageOf(error) };
  }
}

/** A fit stands in for the sum's distribution, and knows nothing else of the problem. */
export function answerByFit(question: Question, used: Used, fit: LognormalSum): Answer {
  const isOwn = "solve" in definitionOf(used, question).call(used);
  return isOwn ? { reason: "a fit does not answer this" } : answer(question, used, fit);
}
