import { significantDigits as digitsOf } from "../../generated/engine/engine.js";
import type { Estimate } from "../estimate.ts";
import { askAtEach } from "../question.ts";
import { engine } from "../runtime/engine.ts";
import { handleOf, type LognormalSum } from "../sum.ts";

/**
 * The density to within the tolerance times its usual height, so that no far tail is computed.
 * Where it has no value, as at a pole, this gives 0 with an infinite error.
 */
export function plottedDensity(sum: LognormalSum, x: ArrayLike<number>): Estimate<Float64Array> {
  return askAtEach(handleOf(sum), "plottedDensity", x);
}

/** The milliseconds that the planner expects the body to take, and the body with the far tails. */
export function plannedCosts(sum: LognormalSum): { body: number; withTails: number } {
  const [body, withTails] = handleOf(sum).use((raw) => raw.plannedCosts());
  return { body, withTails };
}

/** `count` draws of the terms, row by row, each with its weight. A counted term gives its total. */
export function termDraws(sum: LognormalSum, count: number, seed = 1): Float64Array {
  return handleOf(sum).use((raw) => raw.termDraws(count, seed));
}

/** How many digits of a value are right to within one unit of the last; 17 if it has no error. */
export function significantDigits(value: number, error: number): number {
  return engine.call(() => digitsOf(value, error));
}
