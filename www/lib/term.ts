import { describeTerm, termErrorFactor, termQuantile } from "../generated/engine/engine.js";
import { engine } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

/** The value below which a term falls with probability `p`. */
export interface Quantile {
  p: number;
  value: number;
}

/** A lognormal term in any one of its forms, with an optional name and weight. */
export type TermDescription = { name?: string; weight?: number } & (
  | { mu: number; sigma: number }
  | { mean: number; sd: number }
  | { mean: number; cv: number }
  | { quantiles: [Quantile, Quantile] }
  /** The error factor is the ratio to the median of the quantile at `level`, often 0.95. */
  | { median: number; errorFactor: number; level: number }
  /** The mean and the standard deviation of 10 log₁₀ of the value. */
  | { muDb: number; sigmaDb: number }
);

const FORMS = {
  "mu-sigma": ["mu", "sigma"],
  "mean-sd": ["mean", "sd"],
  "mean-cv": ["mean", "cv"],
  quantiles: ["quantiles"],
  "error-factor": ["median", "errorFactor", "level"],
  decibels: ["muDb", "sigmaDb"],
} as const;

const { number } = read;
const readDescription = read.record({
  name: read.text,
  weight: number,
  mu: number,
  sigma: number,
  mean: number,
  sd: number,
  cv: number,
  quantiles: read.list(read.record({ p: number, value: number }, ["p", "value"]), 2),
  median: number,
  errorFactor: number,
  level: number,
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
  /** The mean of the logarithm. */
  readonly mu: number;
  /** The standard deviation of the logarithm. */
  readonly sigma: number;
  readonly mean: number;
  readonly sd: number;
  /** The coefficient of variation, sd / mean. */
  readonly cv: number;
  readonly median: number;
  /** The mean of 10 log₁₀ of the value. */
  readonly muDb: number;
  /** The standard deviation of 10 log₁₀ of the value. */
  readonly sigmaDb: number;

  /** @throws An `Error` that names the field, its value and what is allowed. */
  constructor(description: TermDescription) {
    const { name, weight = 1, ...given } = readDescription(description, "the term");
    const keys = Object.keys(given);
    const [form, fields] =
      Object.entries(FORMS).find(
        ([, fields]) => fields.length === keys.length && fields.every((field) => field in given),
      ) ?? [];
    if (!form || !fields) {
      const allowed = Object.values(FORMS).map((fields) => `{ ${fields.join(", ")} }`);
      throw new Error(
        `the term has { ${keys.join(", ")} }, but must have one of ${allowed.join(", ")}`,
      );
    }
    const { quantiles } = given;
    if (quantiles && quantiles.length < 2)
      throw read.invalid("quantiles", quantiles, "two of them");
    const [a, b, p = 0, q = 0] = quantiles
      ? [...quantiles.map(({ value }) => value), ...quantiles.map(({ p }) => p)]
      : fields.map((field) => given[field] as number);
    this.name = name;
    this.weight = weight;
    [this.mu, this.sigma, this.mean, this.sd, this.cv, this.median, this.muDb, this.sigmaDb] =
      engine.call(() => describeTerm(form, a, b, p, q));
  }

  /** The value below which the term falls with probability `p`. */
  quantile(p: number): number {
    return engine.call(() => termQuantile(this.mu, this.sigma, number(p, "p")));
  }

  /** The ratio of the quantile at `level` to the median. */
  errorFactor(level: number): number {
    return engine.call(() => termErrorFactor(this.mu, this.sigma, number(level, "level")));
  }
}

const readTerm: read.Reader<Term> = (value, field) => {
  try {
    return value instanceof Term ? value : new Term(value as TermDescription);
  } catch (cause) {
    throw new Error(`${field}: ${(cause as Error).message}`, { cause });
  }
};

/** The model of the sum of these terms, taken as independent. Spread it to add `rho` or `corr`. */
export function modelOf(terms: readonly (Term | TermDescription)[]): {
  mu: number[];
  sigma: number[];
  weights: number[];
} {
  const all = read.list(readTerm, 1_000_000)(terms, "terms");
  return {
    mu: all.map(({ mu }) => mu),
    sigma: all.map(({ sigma }) => sigma),
    weights: all.map(({ weight }) => weight),
  };
}
