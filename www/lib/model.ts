import { inputError } from "./runtime/errors.ts";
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
 * The sum S = shift + Σ weightᵢ·exp(Xᵢ), with each Xᵢ normal. At most one of `rho`, `corr`, `cov`,
 * `copula` and `brownian` may be given; with none, the terms are independent.
 */
export interface Model {
  /** The number of terms; needed only when no other field shows it. */
  n?: number;
  /** The mean of Xᵢ. */
  mu: PerTerm;
  /** The standard deviation of Xᵢ. */
  sigma?: PerTerm;
  /** One correlation between every pair of Xᵢ. With counts, that is every pair of occurrences. */
  rho?: number;
  /** The correlation matrix of the Xᵢ, by rows. */
  corr?: readonly ArrayLike<number>[];
  /** The covariance matrix of the Xᵢ, by rows, in place of `sigma` too. */
  cov?: readonly ArrayLike<number>[];
  copula?: Copula;
  /** Whether the Xᵢ are points of one Brownian path, so that Cov(Xᵢ, Xⱼ) = min(σᵢ, σⱼ)². */
  brownian?: boolean;
  /** Of either sign; 1 by default. */
  weights?: PerTerm;
  /** A constant added to the sum; 0 by default. */
  shift?: number;
  /** How many times each term occurs, drawn anew each time: one count for all terms, or a list. */
  count?: Count | readonly Count[];
  /**
   * Each occurrence of a term pays weight·min((exp(X) − deductible)⁺, limit). In a list, `null` means
   * that the term has none. The terms must be independent.
   */
  deductible?: number | ArrayLike<number | null>;
  /** The most that one occurrence pays, before its weight. In a list, `null` means no limit. */
  limit?: number | ArrayLike<number | null>;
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

/** @internal */
export const COUNT_PARAMETERS = {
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

/** Terms of weight 0 do not count towards `MOST_ROWS`, hence the margin. */
const MOST_DIFFERENT_COUNTS = 5 * MOST_ROWS;

function hasSameFields(given: object, known: Count): boolean {
  const [first, second] = [given, known] as Record<string, unknown>[];
  for (const key in first) if (first[key] !== second[key]) return false;
  for (const key in second) if (!(key in first)) return false;
  return true;
}

/** Equal counts are read once and become one object, since a list may have a million. */
const readCounts: read.Reader<Count | Count[]> = (value, field) => {
  if (!read.isList(value)) return readCount(value, field);
  if (value.length > MOST_TERMS) return read.list(readCount, MOST_TERMS)(value, field);
  // The counts that have been read, by a number that few different counts share.
  const known = new Map<number, Count[]>();
  let different = 0;
  return Array.from(value, (entry, index) => {
    if (typeof entry !== "object" || entry === null) return readCount(entry, `${field}[${index}]`);
    const figures = Object.values(entry).filter((figure) => typeof figure === "number");
    const key = figures.reduce((mix, figure) => Math.PI * mix + figure, 0);
    const alike = known.get(key) ?? [];
    const same = alike.find((count) => hasSameFields(entry, count));
    if (same !== undefined) return same;
    const count = readCount(entry, `${field}[${index}]`);
    known.set(key, [...alike, count]);
    if (++different <= MOST_DIFFERENT_COUNTS) return count;
    const limit = `a model may have at most ${MOST_ROWS} different terms`;
    throw inputError(
      "limit",
      field,
      `has over ${MOST_DIFFERENT_COUNTS} different entries, but ${limit}`,
    );
  });
};

/** @internal */
export const readAmount: read.Reader<number | null> = (value, field) => {
  if (value === null || typeof value === "number") return value;
  throw read.invalid(field, value, "a number, or null for none");
};

const readAmounts: read.Reader<number | (number | null)[]> = (value, field) => {
  if (typeof value === "number") return value;
  if (!read.isList(value))
    throw read.invalid(field, value, "a number, or a list of numbers and nulls");
  return read.list(readAmount, MOST_TERMS)(value, field);
};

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
  brownian: read.flag,
  weights: perTerm,
  shift: read.number,
  count: readCounts,
  deductible: readAmounts,
  limit: readAmounts,
} satisfies Record<keyof Model, read.Reader<unknown>>;

const readFields = read.record(MODEL_FIELDS);

/**
 * A model as the engine's bindings take it. A list of counts has each different count once, and
 * `countPlaces` gives each term's place in it.
 * @internal
 */
export function readModel(value: unknown, field: string): object {
  const model = readFields(value, field);
  if (!Array.isArray(model.count)) return model;
  const places = new Map<Count, number>();
  const countPlaces = Float64Array.from(model.count, (count) => {
    if (!places.has(count)) places.set(count, places.size);
    return places.get(count) as number;
  });
  return { ...model, count: [...places.keys()], countPlaces };
}
