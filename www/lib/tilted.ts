import { Tilted } from "../generated/engine/engine.js";
import type { Points, Values } from "./estimate.ts";
import { readSamples, type Simulated } from "./importance.ts";
import { Handle } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

const TILTS = ["theta", "mean", "approximateMean"] as const;
const LAWS = ["lognormal", "gamma", "normal"] as const;
const FORMS = ["own-peak", "shared-peak"] as const;
const SAMPLERS = ["naive", "gamma", "shifted-lognormal"] as const;
const POWERS = ["power", "bias-corrected", "product", "control-variate"] as const;

/** A term exp(N(`mu`, `sigma`²)), and exactly one of the three ways to set its tilt. */
export interface TiltedTerm {
  /** 0 by default. */
  mu?: number;
  sigma: number;
  /** The tilt θ, 0 or more. */
  theta?: number;
  /** Or the mean x that the tilt should give: θ is then the saddlepoint θ(x). */
  mean?: number;
  /** Or a mean x to come close to, with the closed form θ̃(x). */
  approximateMean?: number;
}

/** A familiar law that is close to a tilted lognormal. */
export type TiltedApproximation = (typeof LAWS)[number];

/** The paper's Algorithm 4.1, its Algorithm 4.2, and a lognormal proposal moved to the tilted mode. */
export type TiltedSampler = (typeof SAMPLERS)[number];

export interface LaplaceSimulationOptions {
  /** `product`, the default, is unbiased. The other three raise one average to the power n. */
  estimator?: (typeof POWERS)[number];
  /** 10⁵ by default. */
  samples?: number;
  seed?: number;
}

const readTerm = read.record(
  {
    mu: read.number,
    sigma: read.number,
    theta: read.number,
    mean: read.number,
    approximateMean: read.number,
  },
  ["sigma"],
);
const readLaw = read.choice(LAWS);
const readDensityOptions = read.record({ approximation: readLaw });
const readLaplaceOptions = read.record({ approximation: read.choice(FORMS) });
const readDrawOptions = read.record({ sampler: read.choice(SAMPLERS), seed: read.seed });
const readSimulationOptions = read.record({
  estimator: read.choice(POWERS),
  samples: readSamples,
  seed: read.seed,
});

/** @internal The draws that a sampler accepts out of a fixed number of proposals. */
export let trial: (
  term: TiltedLognormal,
  sampler: TiltedSampler,
  proposals: number,
  seed: number,
) => Float64Array;

/**
 * One lognormal term X whose density is reweighted by exp(−θx), which moves it towards zero.
 *
 * @example
 * const term = new TiltedLognormal({ sigma: 0.25, theta: 25 });
 * term.mean; // 0.4805
 */
export class TiltedLognormal {
  readonly #handle: Handle<Tilted>;

  /** The tilt θ. */
  readonly theta: number;
  /** The mean under the tilt. */
  readonly mean: number;
  /** The variance under the tilt. */
  readonly variance: number;
  /** The sampler that accepts most often. */
  readonly bestSampler: TiltedSampler;

  static {
    trial = (term, ...settings) => term.#handle.use((raw) => raw.trial(...settings));
  }

  /** @throws An `Error` that names the field, its value and what is allowed. */
  constructor(term: TiltedTerm) {
    const fields = readTerm(term, "the term");
    const given = TILTS.filter((name) => fields[name] !== undefined);
    if (given.length !== 1) {
      const found = given.length === 0 ? "none" : given.join(" and ");
      throw new Error(`the term must have exactly one of ${TILTS.join(", ")}, but has ${found}`);
    }
    const [field] = given;
    this.#handle = new Handle(
      () => new Tilted(fields.mu ?? 0, fields.sigma, field, fields[field] as number),
    );
    [this.theta, this.mean, this.variance] = this.#handle.use((raw) => raw.summary());
    this.bestSampler = this.#handle.use((raw) =>
      SAMPLERS.find((name) => raw.isBest(name)),
    ) as TiltedSampler;
  }

  /** The tilted density, or that of an approximating law. */
  pdf<P extends Points>(x: P, options: { approximation?: TiltedApproximation } = {}): Values<P> {
    return this.#density(x, options, false);
  }

  /** The natural logarithm of `pdf`. */
  logPdf<P extends Points>(x: P, options: { approximation?: TiltedApproximation } = {}): Values<P> {
    return this.#density(x, options, true);
  }

  /** The mean and the variance of an approximating law. */
  approximateMoments(approximation: TiltedApproximation): { mean: number; variance: number } {
    const law = readLaw(approximation, "approximation");
    const [mean, variance] = this.#handle.use((raw) => raw.approximateMoments(law));
    return { mean, variance };
  }

  /**
   * ln E[X^k·exp(−θX)] under the untilted law, for k = `power`. The two approximations are closed
   * forms: Laplace's method at this integrand's own peak, or at the peak for k = 0.
   */
  logLaplace(power = 0, options: { approximation?: (typeof FORMS)[number] } = {}): number {
    const k = read.whole(0, 1000)(power, "power");
    const { approximation } = readLaplaceOptions(options, "the options");
    return this.#handle.use((raw) => raw.logLaplace(k, approximation));
  }

  /** The logarithm of a simulated estimate of L(θ)ⁿ, the Laplace transform of a sum of `n` such terms. */
  simulateLogLaplace(n: number, options: LaplaceSimulationOptions = {}): Simulated {
    const count = read.whole(1, 1_000_000)(n, "n");
    const {
      estimator = "product",
      samples = 100_000,
      seed = 1,
    } = readSimulationOptions(options, "the options");
    return this.#handle.use((raw) => raw.simulateLogLaplace(count, estimator, samples, seed));
  }

  /** The probability that a sampler accepts a proposal. */
  acceptanceRate(sampler: TiltedSampler = this.bestSampler): number {
    const name = read.choice(SAMPLERS)(sampler, "sampler");
    return this.#handle.use((raw) => raw.acceptanceRate(name));
  }

  /** `count` independent draws, by the best sampler unless one is named. The default `seed` is 1. */
  draws(count: number, options: { sampler?: TiltedSampler; seed?: number } = {}): Float64Array {
    const size = read.whole(0, read.MAX_POINTS)(count, "count");
    const { sampler = this.bestSampler, seed = 1 } = readDrawOptions(options, "the options");
    return this.#handle.use((raw) => raw.draws(sampler, size, seed));
  }

  /** Gives back the term's memory. It is never required, and the term still works. */
  free(): void {
    this.#handle.free();
  }

  #density<P extends Points>(x: P, options: unknown, log: boolean): Values<P> {
    const given = read.points(x, "x");
    const { approximation } = readDensityOptions(options, "the options");
    const values = typeof given === "number" ? Float64Array.of(given) : given;
    this.#handle.use((raw) => raw.density(values, approximation, log));
    return (typeof given === "number" ? values[0] : values) as Values<P>;
  }
}
