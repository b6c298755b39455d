import type { Sum } from "../generated/engine/engine.js";
import type { Handle } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

const ESTIMATORS = ["automatic", "tilting", "simulated-laplace"] as const;

/** A simulated number. The true value lies within `value ± error` at least 99 times in 100. */
export interface Simulated {
  value: number;
  error: number;
}

export interface ImportanceOptions {
  /** How many sums to draw, from 100 to 10⁷. The default is 10⁵, or fewer for hundreds of terms. */
  samples?: number;
  /** The same seed gives the same result. */
  seed?: number;
  /**
   * `automatic`, the default, is the most accurate and takes any covariance. The other two are the
   * paper's, for independent terms: `tilting` uses the saddlepoint and the exact Laplace transform,
   * and `simulated-laplace` is Algorithm 4.4.
   */
  estimator?: (typeof ESTIMATORS)[number];
}

export interface ImportanceEstimate {
  cdf: Simulated;
  pdf: Simulated;
  /** The logarithms work on below 1e-308. */
  logCdf: Simulated;
  logPdf: Simulated;
}

/** @internal */
export const readSamples = read.whole(100, 10_000_000);

const readOptions = read.record({
  samples: readSamples,
  seed: read.seed,
  estimator: read.choice(ESTIMATORS),
});

/** @internal */
export function importanceSample(
  sum: Handle<Sum>,
  x: number,
  options: ImportanceOptions,
): ImportanceEstimate {
  const point = read.number(x, "x");
  const settings = readOptions(options, "the options");
  return sum.use((raw) => raw.importanceSample(point, settings));
}
