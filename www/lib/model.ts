import * as read from "./runtime/read.ts";

/** One number for all terms, or one for each. */
export type PerTerm = number | ArrayLike<number>;

/** How many times a term occurs: a whole number, or a random one. */
export type Count =
  | number
  | { family: "poisson"; mean: number }
  | { family: "negative-binomial"; mean: number; variance: number }
  | { family: "binomial"; trials: number; p: number };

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
  /** Of either sign; 1 by default. */
  weights?: PerTerm;
  /** A constant added to the sum; 0 by default. */
  shift?: number;
  /** How many times each term occurs, drawn anew each time: one count for all terms, or a list. */
  count?: Count | readonly Count[];
}

// The engine's limits, held here too so that oversized input is refused before it is copied.
const MOST_TERMS = 1_000_000;

/**
 * The most terms that differ from each other, and the most rows of a matrix.
 * @internal
 */
export const MOST_ROWS = 2_000;

/** @internal */
export const COPULA_FAMILIES = ["clayton", "frank", "gumbel"] as const;

const perTerm = read.numberOrNumbers(MOST_TERMS);

/** @internal */
export const readCopula = read.record(
  { family: read.choice(COPULA_FAMILIES), theta: read.number, tau: read.number },
  ["family"],
);

const COUNT_PARAMETERS = {
  poisson: ["mean"],
  "negative-binomial": ["mean", "variance"],
  binomial: ["trials", "p"],
};

const readCountFamily = read.choice(
  Object.keys(COUNT_PARAMETERS) as (keyof typeof COUNT_PARAMETERS)[],
);

const readTimes = read.whole(0, 2 ** 32 - 1);

/** @internal */
export const readCount: read.Reader<Count> = (value, field) => {
  if (typeof value === "number") return readTimes(value, field);
  if (typeof value !== "object" || value === null)
    throw read.invalid(field, value, "a whole number, or an object with a family");
  const names =
    COUNT_PARAMETERS[readCountFamily((value as { family?: unknown }).family, `${field}.family`)];
  const parameters = Object.fromEntries(
    names.map((name) => [name, name === "trials" ? readTimes : read.number]),
  );
  const shape: Record<string, read.Reader<unknown>> = { family: readCountFamily, ...parameters };
  return read.record(shape, names)(value, field) as Count;
};

const readCounts: read.Reader<Count | Count[]> = (value, field) =>
  read.isList(value) ? read.list(readCount, MOST_TERMS)(value, field) : readCount(value, field);

/**
 * The reader of each field of a model. The explorer's links and saved files use them too.
 * @internal
 */
export const MODEL_FIELDS = {
  n: read.whole(1, MOST_TERMS),
  mu: perTerm,
  sigma: perTerm,
  rho: read.number,
  corr: read.matrix(MOST_ROWS),
  cov: read.matrix(MOST_ROWS),
  copula: readCopula,
  weights: perTerm,
  shift: read.number,
  count: readCounts,
} satisfies Record<keyof Model, read.Reader<unknown>>;

/** @internal */
export const readModel = read.record(MODEL_FIELDS);
