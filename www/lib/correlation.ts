import * as wasm from "../generated/engine/engine.js";
import { MOST_ROWS } from "./model.ts";
import { engine } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

type Rows = readonly ArrayLike<number>[];

/** A valid correlation matrix, and how it differs from the one given. */
export interface Nearest {
  values: number[][];
  /** The entries below the diagonal that changed, largest first; none if the matrix was valid. */
  changes: { row: number; column: number; from: number; to: number }[];
}

const readRows = read.matrix(MOST_ROWS);

const alone = (matrix: Rows) => ({ matrix: readRows(matrix, "matrix") });
const withSigma = (matrix: Rows, sigma: ArrayLike<number>) => ({
  ...alone(matrix),
  sigma: read.numbers(MOST_ROWS)(sigma, "sigma"),
});

/**
 * The correlations of the logarithms, as a model's `corr` takes them, from those of the values.
 * @throws If two lognormal terms with these `sigma` cannot reach an entry.
 */
export function logCorrelation(ofValues: Rows, sigma: ArrayLike<number>): number[][] {
  return engine.call(() => wasm.convertCorrelation(withSigma(ofValues, sigma), true));
}

/** The correlations of the values, from those of the logarithms. */
export function valueCorrelation(ofLogs: Rows, sigma: ArrayLike<number>): number[][] {
  return engine.call(() => wasm.convertCorrelation(withSigma(ofLogs, sigma), false));
}

/** The correlations of the logarithms, as a model's `corr` takes them, from Spearman's. */
export function fromSpearman(ofRanks: Rows): number[][] {
  return engine.call(() => wasm.convertSpearman(alone(ofRanks), true));
}

/** Spearman's correlations, which are those of the ranks, from those of the logarithms. */
export function toSpearman(ofLogs: Rows): number[][] {
  return engine.call(() => wasm.convertSpearman(alone(ofLogs), false));
}

/** The standard deviations and the correlations in a covariance matrix. */
export function splitCovariance(covariance: Rows): { sd: number[]; correlation: number[][] } {
  return engine.call(() => wasm.splitCovariance(alone(covariance)));
}

/** The valid correlation matrix with the least sum of squared changes. */
export function nearestCorrelation(matrix: Rows): Nearest {
  return engine.call(() => wasm.nearestCorrelation(alone(matrix)));
}

/**
 * Correlations of the values that lognormal terms with these `sigma` can have. Nearness is
 * measured between the correlations of the logarithms.
 */
export function nearestValueCorrelation(ofValues: Rows, sigma: ArrayLike<number>): Nearest {
  return engine.call(() => wasm.nearestCorrelation(withSigma(ofValues, sigma)));
}
