import * as wasm from "../generated/engine/engine.js";
import { type Count, readAmount, readCount } from "./model.ts";
import { engine } from "./runtime/engine.ts";
import { type InputError, inputError } from "./runtime/errors.ts";
import * as read from "./runtime/read.ts";

/** The value below which a term falls with probability `p`. */
export interface Quantile {
  p: number;
  value: number;
}

/** A lognormal term in any one of its forms, with an optional name, weight, count, deductible and limit. */
export type TermDescription = {
  name?: string;
  weight?: number;
  count?: Count;
  deductible?: number | null;
  limit?: number | null;
} & (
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

let forms: string[][] | undefined;

/** The names of the figures of each form, from the engine. */
function termForms(): string[][] {
  forms ??= engine.call(() => wasm.termForms() as string[][]);
  return forms;
}

const { number } = read;
const readDescription = read.record({
  name: read.text,
  weight: number,
  count: readCount,
  deductible: readAmount,
  limit: readAmount,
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
  /** The deductible of each occurrence in a sum, if it has one. */
  readonly deductible: number | undefined;
  /** The most that each occurrence pays before its weight, if it has a limit. */
  readonly limit: number | undefined;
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
    const {
      name,
      weight = 1,
      count,
      deductible,
      limit,
      ...given
    } = readDescription(description, "the term");
    if ("volatility" in given) given.horizon ??= 1;
    const keys = Object.keys(given);
    const form = termForms().findIndex(
      (figures) => figures.length === keys.length && figures.every((figure) => figure in given),
    );
    if (form < 0) {
      const allowed = termForms().map((figures) => `{ ${figures.join(", ")} }`);
      const detail = `has { ${keys.join(", ")} }, but must have one of ${allowed.join(", ")}`;
      throw inputError("invalid", "the term", detail);
    }
    const { quantiles } = given;
    if (quantiles && quantiles.length < 2)
      throw read.invalid("quantiles", quantiles, "two of them");
    const numbers = quantiles
      ? quantiles.flatMap(({ p, value }) => [p, value])
      : termForms()[form].map((figure) => (given as Record<string, number>)[figure]);
    this.name = name;
    this.weight = weight;
    this.count = count;
    this.deductible = deductible ?? undefined;
    this.limit = limit ?? undefined;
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
    ] = engine.call(() => wasm.describeTerm(form, Float64Array.from(numbers)));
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
  /** Each only if some term has one. */
  deductible?: (number | null)[];
  limit?: (number | null)[];
} {
  const all = read
    .list((term) => term, 1_000_000)(terms, "terms")
    .map(termAt);
  const summands = all.map(({ mu, sigma, weight, count, deductible, limit }) => ({
    mu,
    sigma,
    weight,
    count,
    deductible,
    limit,
  }));
  return engine.call(() => wasm.modelOf(summands));
}
