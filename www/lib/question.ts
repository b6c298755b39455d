import type { Sum } from "../generated/engine/engine.js";
import type { Estimate } from "./estimate.ts";
import type { Handle } from "./runtime/engine.ts";

/**
 * Asks one of the engine's `Question`s at each point. `points` has all the first arguments, and then
 * any second ones.
 * @internal
 */
export function askAtEach(
  sum: Handle<Sum>,
  question: string,
  points: ArrayLike<number>,
): Estimate<Float64Array> {
  const numbers = points instanceof Float64Array ? points : Float64Array.from(points);
  return sum.use((raw) => raw.ask(question, numbers));
}

/**
 * Asks a question that has one number for its answer.
 * @internal
 */
export function askOnce(sum: Handle<Sum>, question: string, ...point: number[]): Estimate {
  const answers = askAtEach(sum, question, point);
  return { ...answers, value: answers.value[0], error: answers.error[0] };
}
