import * as wasm from "../generated/engine/engine.js";
import { type Count, readCount } from "./model.ts";
import { engine } from "./runtime/engine.ts";
import { type InputError, inputError } from "./runtime/errors.ts";
import * as read from "./runtime/read.ts";

/** The value below which a term falls with probability `p`. */
export interface Quantile {
  p: number;
  value: number;
}

/** A lognormal term in any one of its forms, with an optional name, weight and count. */
export type TermDescription = { name?: string; weight?: number; count?: Count } & (
  | { mu: number; sigma: number }
  | { mean: number; sd: number }
  | { mean: number; cv: number }
  | { quantiles: [Quantile, Quantile] }
  /** The error factor is the ratio to the median of the quantile at `level`, often 0.95. */
  | { median: number; errorFactor: number; level: number }
  | { mean: number; errorFactor: number; level: number }
  /** The geometric mean and the geometric standard deviation. */
  | { median: number; gsd: number }
  /** The growth of one unit over `horizon` periods, 1 by default. A holding's value is the weight. */
  | { expectedReturn: number; volatility: number; horizon?: number }
  /** The mean and the standard deviation of 10 log₁₀ of the value. */
  | { muDb: number; sigmaDb: number }
);

const FORMS = {
  "mu-sigma": ["mu", "sigma"],
  "mean-sd": ["mean", "sd"],
  "mean-cv": ["mean", "cv"],
  quantiles: ["quantiles"],
  "error-factor": ["median", "errorFactor", "level"],
  "mean-error-factor": ["mean", "errorFactor", "level"],
  gsd: ["median", "gsd"],
  holding: ["expectedReturn", "volatility", "horizon"],
  decibels: ["muDb", "sigmaDb"],
} as const;

const { number } = read;
const readDescription = read.record({
  name: read.text,
  weight: number,
  count: readCount,
  mu: number,
  sigma: number,
  mean: number,
  sd: number,
  cv: number,
  quantiles: read.list(read.record({ p: number, value: number }, ["p", "value"]), 2),
  median: number,
  errorFactor: number,
  level: number,
  gsd: number,
  expectedReturn: number,
  volatility: number,
  horizon: number,
  muDb: number,
  sigmaDb: number,
});

/**
 * One lognormal term. Make it from any one form and read it in any other.
 *
 * @example
 * const { mu, sigma } = new Term({ mean: 1.07, sd: 0.18 });
 */
export class Term {
  readonly name: string | undefined;
  /** Its weight in a sum; 1 by default. The other figures are those of the unweighted term. */
  readonly weight: number;
  /** How many times it occurs in a sum; once if left out. */
  readonly count: Count | undefined;
  /** The mean of the logarithm. */
  readonly mu: number;
  /** The standard deviation of the logarithm. */
  readonly sigma: number;
  readonly mean: number;
  readonly sd: number;
  /** The coefficient of variation, sd / mean. */
  readonly cv: number;
  readonly median: number;
  /** The geometric standard deviation, exp(σ). */
  readonly gsd: number;
  /** The mean of 10 log₁₀ of the value. */
  readonly muDb: number;
  /** The standard deviation of 10 log₁₀ of the value. */
  readonly sigmaDb: number;

  /** @throws An `Error` that names the field, its value and what is allowed. */
  constructor(description: TermDescription) {
    const { name, weight = 1, count, ...given } = readDescription(description, "the term");
    if ("volatility" in given) given.horizon ??= 1;
    const keys = Object.keys(given);
    const [form, fields] =
      Object.entries(FORMS).find(
        ([, fields]) => fields.length === keys.length && fields.every((field) => field in given),
      ) ?? [];
    if (!form || !fields) {
      const allowed = Object.values(FORMS).map((fields) => `{ ${fields.join(", ")} }`);
      const detail = `has { ${keys.join(", ")} }, but must have one of ${allowed.join(", ")}`;
      throw inputError("invalid", "the term", detail);
    }
    const { quantiles } = given;
    if (quantiles && quantiles.length < 2)
      throw read.invalid("quantiles", quantiles, "two of them");
    const [a, b, p = 0, q = 0] = quantiles
      ? [...quantiles.map(({ value }) => value), ...quantiles.map(({ p }) => p)]
      : fields.map((field) => given[field] as number);
    this.name = name;
    this.weight = weight;
    this.count = count;
    [
      this.mu,
      this.sigma,
      this.mean,
      this.sd,
      this.cv,
      this.median,
      this.gsd,
      this.muDb,
      this.sigmaDb,
    ] = engine.call(() => wasm.describeTerm(form, a, b, p, q));
  }

  /** The value below which the term falls with probability `p`. */
  quantile(p: number): number {
    return engine.call(() => wasm.termQuantile(this.mu, this.sigma, number(p, "p")));
  }

  /** The ratio of the quantile at `level` to the median. */
  errorFactor(level: number): number {
    return engine.call(() => wasm.termErrorFactor(this.mu, this.sigma, number(level, "level")));
  }

  /** The expected return and the volatility of one period, if the term is the growth over `horizon` of them. */
  returns(horizon = 1): { expectedReturn: number; volatility: number } {
    const [expectedReturn, volatility] = engine.call(() =>
      wasm.termReturns(this.mu, this.sigma, number(horizon, "horizon")),
    );
    return { expectedReturn, volatility };
  }
}

/** The term at `index` of a list. An error keeps the field at fault, and gains that index. */
function termAt(value: unknown, index: number): Term {
  try {
    return value instanceof Term ? value : new Term(value as TermDescription);
  } catch (cause) {
    const error = new Error(`terms[${index}]: ${(cause as InputError).message}`, { cause });
    throw Object.assign(error, cause, { index });
  }
}

/** The model of the sum of these terms, taken as independent. Spread it to add `rho` or `corr`. */
export function modelOf(terms: readonly (Term | TermDescription)[]): {
  mu: number[];
  sigma: number[];
  weights: number[];
  /** Only if some term has a count. */
  count?: Count[];
} {
  const all = read
    .list((term) => term, 1_000_000)(terms, "terms")
    .map(termAt);
  return engine.call(() => wasm.modelOf(all));
}
