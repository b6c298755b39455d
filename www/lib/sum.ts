import { Sum } from "../generated/engine/engine.js";
import { type Approximation, approximate, bestSettings } from "./approximation.ts";
import type { Estimate, Points, Route, Values } from "./estimate.ts";
import { type ImportanceEstimate, type ImportanceOptions, importanceSample } from "./importance.ts";
import { type LaplaceOptions, readLaplaceOptions } from "./laplace.ts";
import type { ErrorRange, ExpansionMethod, Method } from "./method.ts";
import { type Model, readModel } from "./model.ts";
import { askAtEach, askOnce } from "./question.ts";
import { Handle } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

/** How the exact distribution is computed. */
export interface Options {
  /** The relative error to aim at in the body of the distribution. Its default depends on the route. */
  tolerance?: number;
  /** The seed of a random route. It has a fixed default, so that answers repeat. */
  seed?: number;
  /** Hears the share of any long work that is done. If it throws, the question stops with that error. */
  onProgress?: (fraction: number) => void;
}

/** The constants in f(x) = O(exp(−c·ln²x)). */
export interface TailConstants {
  /** c₁, as x tends to 0; infinite if the sum stays away from 0. */
  left: number;
  /** c₂, as x tends to ∞. */
  right: number;
}

const readOptions = read.record({
  tolerance: read.number,
  seed: read.seed,
  onProgress: read.callback,
});
const readDrawOptions = read.record({ seed: read.seed });
const readCount = read.whole(0, read.MAX_POINTS);

/** @internal The wasm object behind a sum, for the library's other files. */
export let handleOf: (sum: LognormalSum) => Handle<Sum>;

/**
 * The distribution of a sum of lognormal variables. Making one only checks the model: the first
 * question computes the distribution, and later ones reuse it.
 *
 * @example
 * const sum = new LognormalSum({ n: 4, mu: 0, sigma: 1, rho: 0.1 });
 * const { value, error } = sum.quantile(0.99);
 */
export class LognormalSum {
  readonly #handle: Handle<Sum>;
  #atoms?: { at: Float64Array; mass: Float64Array };

  /** E[S]. */
  readonly mean: number;
  /** Var S. */
  readonly variance: number;
  /** How the body of the exact distribution is computed. Each answer has its own `route`. */
  readonly route: Route;
  /** The relative error that is aimed at in the body of the distribution. */
  readonly tolerance: number;
  /** The value that S takes when no random term adds anything, and its probability; `null` if it has none. */
  readonly atom: { at: number; mass: number } | null;

  static {
    handleOf = (sum) => sum.#handle;
  }

  /** @throws An `Error` that names the field, its value and what is allowed. */
  constructor(model: Model, options: Options = {}) {
    const fields = readModel(model, "the model");
    const { onProgress, ...settings } = readOptions(options, "the options");
    this.#handle = new Handle(() => new Sum(fields, settings), onProgress);
    [this.mean, this.variance, this.route, this.tolerance, this.atom] = this.#handle.use(
      (sum) => [sum.mean(), sum.variance(), sum.route(), sum.tolerance(), sum.atom()] as const,
    );
  }

  /**
   * The values that S takes with a probability of 1e-12 or more, in rising order, and those probabilities.
   * @throws If there are more than 100,000.
   */
  get atoms(): { at: Float64Array; mass: Float64Array } {
    const atoms = this.#atoms ?? this.#handle.use((sum) => sum.atoms());
    this.#atoms = atoms;
    return atoms;
  }

  /** The density. It leaves out the `atoms`. */
  pdf<P extends Points>(x: P): Estimate<Values<P>> {
    return this.#evaluate("pdf", "x", x);
  }

  /** P(S ≤ x). */
  cdf<P extends Points>(x: P): Estimate<Values<P>> {
    return this.#evaluate("cdf", "x", x);
  }

  /** P(S > x), with its own relative accuracy in the right tail. */
  sf<P extends Points>(x: P): Estimate<Values<P>> {
    return this.#evaluate("sf", "x", x);
  }

  /** P(low < S ≤ high). It keeps its relative accuracy when both are far out in one tail. */
  probabilityBetween(low: number, high: number): Estimate {
    const ends = [read.number(low, "low"), read.number(high, "high")] as const;
    return askOnce(this.#handle, "probabilityBetween", ...ends);
  }

  /** The natural logarithm of the density, which works on below 1e-308. */
  logPdf<P extends Points>(x: P): Estimate<Values<P>> {
    return this.#evaluate("logPdf", "x", x);
  }

  /** ln P(S ≤ x). */
  logCdf<P extends Points>(x: P): Estimate<Values<P>> {
    return this.#evaluate("logCdf", "x", x);
  }

  /** ln P(S > x). */
  logSf<P extends Points>(x: P): Estimate<Values<P>> {
    return this.#evaluate("logSf", "x", x);
  }

  /** The least x with P(S ≤ x) ≥ p. */
  quantile<P extends Points>(p: P): Estimate<Values<P>> {
    return this.#evaluate("quantile", "p", p);
  }

  /** The least x with P(S > x) ≤ p. */
  upperQuantile<P extends Points>(p: P): Estimate<Values<P>> {
    return this.#evaluate("upperQuantile", "p", p);
  }

  /** E[(S − k)⁺]: a stop-loss premium, or a call's payoff. */
  stopLoss<P extends Points>(k: P): Estimate<Values<P>> {
    return this.#evaluate("stopLoss", "k", k);
  }

  /** E[(k − S)⁺]: a put's payoff, with its own relative accuracy in the left tail. */
  put<P extends Points>(k: P): Estimate<Values<P>> {
    return this.#evaluate("put", "k", k);
  }

  /** E[min((S − attachment)⁺, limit)]: the expected loss to a layer on the total. */
  layer(attachment: number, limit: number): Estimate {
    const cover = [read.number(attachment, "attachment"), read.number(limit, "limit")];
    return askOnce(this.#handle, "layer", ...cover);
  }

  /** The mean of S over its lower tail of mass p. */
  lowerTailMean<P extends Points>(p: P): Estimate<Values<P>> {
    return this.#evaluate("lowerTailMean", "p", p);
  }

  /** The mean of S over its upper tail of mass p: the expected shortfall of a loss. */
  upperTailMean<P extends Points>(p: P): Estimate<Values<P>> {
    return this.#evaluate("upperTailMean", "p", p);
  }

  /** Each term's mean over the lower tail of S of mass p. With the shift they add up to `lowerTailMean(p)`. */
  lowerContributions(p: number): Estimate<Float64Array> {
    return askAtEach(this.#handle, "lowerContributions", [read.number(p, "p")]);
  }

  /** Each term's mean over the upper tail of S of mass p. With the shift they add up to `upperTailMean(p)`. */
  upperContributions(p: number): Estimate<Float64Array> {
    return askAtEach(this.#handle, "upperContributions", [read.number(p, "p")]);
  }

  /** The mean and the standard deviation of ln S, for a sum that is always positive. */
  logMoments(): { mean: number; sd: number } {
    return this.#handle.use((sum) => sum.logMoments());
  }

  /** The cdf and the density at an x below the mean, by simulating where the sum is near x. */
  importanceSample(x: number, options: ImportanceOptions = {}): ImportanceEstimate {
    return importanceSample(this.#handle, x, options);
  }

  /** How fast the density falls at either end. It needs Gaussian dependence. */
  tailConstants(): TailConstants {
    return this.#handle.use((sum) => sum.tailConstants());
  }

  /** `count` independent draws of S. The same `seed` gives the same draws; its default is 1. */
  draws(count: number, options: { seed?: number } = {}): Float64Array {
    const size = readCount(count, "count");
    const { seed = 1 } = readDrawOptions(options, "the options");
    return this.#handle.use((sum) => sum.draws(size, seed));
  }

  /** Fits an estimator. Samples and the exact density are kept, so another order or tilt is quick. */
  approximate(method: Method): Approximation {
    return approximate(this.#handle, method);
  }

  /**
   * An expansion's options, with the `order`, `theta` and `reference` that were left out set for the
   * least L² error: over `range`, or up to the mean.
   */
  bestSettings<M extends ExpansionMethod>(
    method: M,
    range?: ErrorRange,
  ): M & { order: number; theta?: number } {
    return { ...method, ...bestSettings(this.#handle, method, range) };
  }

  /** ln E[Sⁱ exp(−θS)], where i is the option `power`. */
  logLaplace(theta: number, options: LaplaceOptions = {}): Estimate {
    const [tilt, fields] = [
      read.number(theta, "theta"),
      readLaplaceOptions(options, "the options"),
    ];
    const found = this.#handle.use((sum) => sum.logLaplace(tilt, fields));
    const sampled = fields.method === "monte-carlo" || this.route === "quasi-monte-carlo";
    return { ...found, route: this.route, sampled };
  }

  /** `count` exact draws from the tilted density exp(−θx) f(x)/L(θ). */
  tiltedDraws(theta: number, count: number, options: { seed?: number } = {}): Float64Array {
    const [tilt, size] = [read.number(theta, "theta"), readCount(count, "count")];
    const { seed = 1 } = readDrawOptions(options, "the options");
    return this.#handle.use((sum) => sum.tiltedDraws(tilt, size, seed));
  }

  /** Gives back the memory of what has been computed. It is never required, and the sum still works. */
  free(): void {
    this.#handle.free();
  }

  #evaluate<P extends Points>(question: string, name: string, points: P): Estimate<Values<P>> {
    const given = read.points(points, name);
    const answer =
      typeof given === "number"
        ? askOnce(this.#handle, question, given)
        : askAtEach(this.#handle, question, given);
    return answer as Estimate<Values<P>>;
  }
}
