import * as read from "./runtime/read.ts";

/** One number for all terms, or one for each. */
export type PerTerm = number | ArrayLike<number>;

/** An Archimedean copula, set by its parameter `theta` or by Kendall's `tau`. */
export interface Copula {
  family: "clayton" | "frank" | "gumbel";
  theta?: number;
  tau?: number;
}

/**
 * The sum S = shift + Σ weightᵢ·exp(Xᵢ), with each Xᵢ normal. At most one of `rho`, `corr`, `cov`
 * and `copula` may be given; with none, the terms are independent.
 */
export interface Model {
  /** The number of terms; needed only when no other field shows it. */
  n?: number;
  /** The mean of Xᵢ. */
  mu: PerTerm;
  /** The standard deviation of Xᵢ. */
  sigma?: PerTerm;
  /** One correlation between every pair of Xᵢ. */
  rho?: number;
  /** The correlation matrix of the Xᵢ, by rows. */
  corr?: readonly ArrayLike<number>[];
  /** The covariance matrix of the Xᵢ, by rows, in place of `sigma` too. */
  cov?: readonly ArrayLike<number>[];
  copula?: Copula;
  /** Not negative; 1 by default. */
  weights?: PerTerm;
  /** A constant added to the sum; 0 by default. */
  shift?: number;
}

// The engine's limits, held here too so that oversized input is refused before it is copied.
const MOST_TERMS = 1_000_000;
const MOST_ROWS = 2_000;

const perTerm = read.numberOrNumbers(MOST_TERMS);

/** @internal */
export const readCopula = read.record(
  { family: read.choice(["clayton", "frank", "gumbel"]), theta: read.number, tau: read.number },
  ["family"],
);

/** @internal */
export const readModel = read.record({
  n: read.whole(1, MOST_TERMS),
  mu: perTerm,
  sigma: perTerm,
  rho: read.number,
  corr: read.matrix(MOST_ROWS),
  cov: read.matrix(MOST_ROWS),
  copula: readCopula,
  weights: perTerm,
  shift: read.number,
});
