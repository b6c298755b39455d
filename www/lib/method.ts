import * as read from "./runtime/read.ts";

/** The size and seed of a simulation. Methods that agree on both see the same draws. */
interface Simulation {
  /** The number of draws; 100,000 by default. */
  samples?: number;
  /** 1 by default. */
  seed?: number;
}

interface Series {
  /** The degree K of the last polynomial, from 0 to 200. */
  order?: number;
  /** Sets negative values to zero, and rescales the rest to mass 1. */
  nonNegative?: boolean;
  /**
   * How a reference and a tilt that are left out are chosen. "best", the default, searches for the
   * least error at this order. "all-orders" searches for one choice that suits every order up to 60.
   * "paper" follows the paper's rule.
   */
  automatic?: "best" | "all-orders" | "paper";
}

/** The expansion of log S around a normal reference. */
export interface HermiteMethod extends Series, Simulation {
  method: "hermite";
  reference?: { mu?: number; sigma?: number };
  coefficients?: "exact" | "monte-carlo";
}

/** The expansion of the tilted sum around a gamma reference. */
export interface LaguerreMethod extends Series, Simulation {
  method: "laguerre";
  /** The tilt θ, in units of 1/S. */
  theta?: number;
  reference?: { shape?: number; scale?: number };
  coefficients?: "exact" | "tilted-sampling" | "monte-carlo" | "moments";
}

/** The expansion around a lognormal reference, which can settle on the wrong density. */
export interface LognormalMethod extends Series {
  method: "lognormal-expansion";
  reference?: { mu?: number; sigma?: number };
}

export type ExpansionMethod = HermiteMethod | LaguerreMethod | LognormalMethod;

/** An estimator and its options. Every option has a default that scales with the model. */
export type Method =
  | ExpansionMethod
  | { method: "fenton-wilkinson" | "log-skew-normal" | "left-asymptote" | "right-asymptote" }
  | { method: "schwartz-yeh" }
  | {
      method: "mgf-matching";
      /** The two values of s, in units of 1/S, at which E exp(−sS) is matched. */
      points?: readonly number[];
    }
  | ({ method: "conditional-mc" } & Simulation)
  | { method: "saddlepoint"; order?: 1 | 2 };

/** Two values of S, or the body: from the 0.1% point to the 99.9% point. */
export type ErrorRange = readonly [from: number, to: number] | "body";

function readPair(value: unknown, name: string): Float64Array {
  const pair = read.numbers(2)(value, name);
  if (pair.length !== 2) throw read.invalid(name, value, "a list of two numbers");
  return pair;
}

/** @internal Without a range, an error is taken up to the mean. */
export function readRange(range: unknown): object {
  if (range === undefined) return {};
  if (typeof range !== "string") return { ends: readPair(range, "range") };
  return { body: Boolean(read.choice(["body"])(range, "range")) };
}

/** @internal The engine knows the estimators' names, and which options each takes. */
export const readMethod = read.record(
  {
    method: read.text,
    order: read.whole(0, 200),
    theta: read.number,
    reference: read.record({
      mu: read.number,
      sigma: read.number,
      shape: read.number,
      scale: read.number,
    }),
    coefficients: read.choice(["exact", "tilted-sampling", "monte-carlo", "moments"]),
    samples: read.whole(1, 10_000_000),
    seed: read.seed,
    nonNegative: read.flag,
    automatic: read.choice(["best", "all-orders", "paper"]),
    points: readPair,
  },
  ["method"],
);
