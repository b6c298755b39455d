import { significantDigits as digitsOf } from "../../generated/engine/engine.js";
import type { Estimate } from "../estimate.ts";
import { engine } from "../runtime/engine.ts";
import { handleOf, type LognormalSum } from "../sum.ts";

/**
 * The density to within the tolerance times its usual height, so that no far tail is computed.
 * Where it has no value, as at a pole, this gives 0 with an infinite error.
 */
export function plottedDensity(sum: LognormalSum, x: ArrayLike<number>): Estimate<Float64Array> {
  const [value, error] = [Float64Array.from(x), new Float64Array(x.length)];
  const converged = handleOf(sum).use((raw) => raw.evaluate("plottedDensity", value, error));
  return { value, error, converged, route: sum.route };
}

/** `count` draws of the terms, row by row, each with its weight. A counted term gives its total. */
export function termDraws(sum: LognormalSum, count: number, seed = 1): Float64Array {
  return handleOf(sum).use((raw) => raw.termDraws(count, seed));
}

/** How many digits of a value are right to within one unit of the last; 17 if it has no error. */
export function significantDigits(value: number, error: number): number {
  return engine.call(() => digitsOf(value, error));
}
