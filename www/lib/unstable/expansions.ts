import { heyde as heydeOf } from "../../generated/engine/engine.js";
import type { ExpansionMethod, LognormalMethod } from "../method.ts";
import { engine } from "../runtime/engine.ts";
import { handleOf, type LognormalSum } from "../sum.ts";

/** An expansion at every order up to the one asked for. */
export interface Convergence {
  coefficients: Float64Array;
  /** The L² error of the series that stops at each coefficient. */
  errors: Float64Array;
}

export function convergence(sum: LognormalSum, method: ExpansionMethod): Convergence {
  return handleOf(sum).use((raw) => raw.convergence(method));
}

/** A lognormal expansion, held against its target. */
export interface Incompleteness {
  /** The first moments of the random part, in closed form. */
  targetMoments: Float64Array;
  /** Those of the expansion, by integrating its density. */
  fittedMoments: Float64Array;
  /** Σ a_k² up to each order. */
  captured: Float64Array;
  /** ‖f/f_ν‖², which `captured` would reach if the polynomials were complete. */
  squaredNorm: number;
}

export function incompleteness(sum: LognormalSum, method: LognormalMethod): Incompleteness {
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
