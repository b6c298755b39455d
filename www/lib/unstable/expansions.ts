import { heyde as heydeOf } from "../../generated/engine/engine.js";
import type { Approximation } from "../approximation.ts";
import {
  type ErrorRange,
  type ExpansionMethod,
  type HermiteMethod,
  type LognormalMethod,
  readRange,
} from "../method.ts";
import { engine } from "../runtime/engine.ts";
import { handleOf, type LognormalSum } from "../sum.ts";

/** An expansion at every order up to the one asked for. */
export interface Convergence {
  coefficients: Float64Array;
  /** The L² error of the series that stops at each coefficient. */
  errors: Float64Array;
}

/** The reference and the tilt are those of `method`'s own order, at every order. */
export function convergence(
  sum: LognormalSum,
  method: ExpansionMethod,
  range?: ErrorRange,
): Convergence {
  return handleOf(sum).use((raw) => raw.convergence(method, readRange(range)));
}

/** The densities of the tilted sum, of the reference, and of a Laguerre fit before its tilt is undone. */
export function tiltedCurves(
  sum: LognormalSum,
  fit: Approximation,
  x: Float64Array,
  coefficients?: "exact" | "tilted-sampling" | "monte-carlo" | "moments",
): Record<"exact" | "reference" | "fit", Float64Array> {
  const method = { method: "laguerre", coefficients, ...fit.parameters };
  return handleOf(sum).use((raw) => raw.tiltedCurves(method, x));
}

/** A lognormal or Hermite expansion, held against its target. */
export interface Incompleteness {
  /** The first eight moments of the random part; for Hermite, of its logarithm. */
  targetMoments: Float64Array;
  /** Those of the expansion, by integrating its density. */
  fittedMoments: Float64Array;
  /** Σ a_k² up to each order. */
  captured: Float64Array;
  /** ‖f/f_ν‖², which `captured` would reach if the polynomials were complete. */
  squaredNorm: number;
}

export function incompleteness(
  sum: LognormalSum,
  method: LognormalMethod | HermiteMethod,
): Incompleteness {
  return handleOf(sum).use((raw) => raw.incompleteness(method));
}

/** The density and first moments of Heyde's perturbation of a lognormal. */
export function heyde(
  { mu, sigma }: { mu: number; sigma: number },
  epsilon: number,
  points: Float64Array,
): { pdf: Float64Array; moments: Float64Array } {
  return engine.call(() => heydeOf(mu, sigma, epsilon, points));
}

/** The series is `reference` · Σ `coefficients[k]` · `polynomials[k]`, and approximates `target`. */
export interface ExpansionParts {
  /** Evenly spaced: logarithms of the sum's random part for Hermite, and values of the sum for Laguerre. */
  points: Float64Array;
  /** The exact density of that logarithm, or of the tilted sum. */
  target: Float64Array;
  reference: Float64Array;
  polynomials: Float64Array[];
  coefficients: Float64Array;
}

export function expansionParts(sum: LognormalSum, method: ExpansionMethod): ExpansionParts {
  return handleOf(sum).use((raw) => raw.expansionParts(method));
}
