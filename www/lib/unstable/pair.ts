// Two terms of a sum: their joint law, and the correlations that they can have.

import * as wasm from "../../generated/engine/engine.js";
import { type Model, readModel } from "../model.ts";
import { engine } from "../runtime/engine.ts";

/** Points, by the natural logarithms of the first term's size and of the second's. */
export interface Path {
  x: Float64Array;
  y: Float64Array;
}

export interface PairLaw {
  /** A closed line around each of the shares of the law that were asked for. */
  contours: Path[];
  draws: Path;
  /** The curve on which the sum is x. It is empty if the sum cannot be x. */
  curve: Path;
  /** At each point of the curve, the density of the sum at x per unit of length. */
  alongCurve: Float64Array;
}

/** The joint law of a model's two terms, which have `rho` or a `copula`, and no counts. */
export function pairLaw(model: Model, x: number, shares: number[], seed: number): PairLaw {
  const fields = readModel(model, "model");
  return engine.call(() => wasm.pairLaw(fields, x, Float64Array.from(shares), seed));
}

/** The range of one entry over which a valid correlation matrix stays valid. */
export function correlationRange(matrix: number[][], i: number, j: number): [number, number] {
  const entries = Float64Array.from(matrix.flat());
  const [least, most] = engine.call(() => wasm.correlationRange(entries, i, j));
  return [least, most];
}
