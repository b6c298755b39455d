import { Data } from "../generated/engine/engine.js";
import { type Approximation, approximate } from "./approximation.ts";
import type { Points, Values } from "./estimate.ts";
import type { HermiteMethod, LaguerreMethod } from "./method.ts";
import { Handle } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

type Simulated = "coefficients" | "samples" | "seed" | "automatic";

/** A density to fit to data. An `order` or `theta` that is left out is chosen by cross-validation. */
export type SampleMethod =
  | Omit<HermiteMethod, Simulated>
  | Omit<LaguerreMethod, Simulated>
  | { method: "lognormal" | "fenton-wilkinson" };

const readValues = read.numbers(10_000_000);

/** @internal The wasm object behind a sample, for the library's other files. */
export let handleOfSample: (sample: Sample) => Handle<Data>;

/**
 * Positive observations, to which a density can be fitted.
 *
 * @example
 * const data = new Sample(readSample(bytes, { column: "amount" }).values);
 * data.approximate({ method: "hermite" }).pdf(3);
 */
export class Sample {
  readonly #handle: Handle<Data>;

  /** The number of values. */
  readonly size: number;
  readonly mean: number;

  static {
    handleOfSample = (sample) => sample.#handle;
  }

  /** @throws An `Error` that names the first value that is not a positive number. */
  constructor(values: ArrayLike<number>) {
    const copy = readValues(values, "values");
    this.#handle = new Handle(() => new Data(copy));
    this.size = copy.length;
    this.mean = this.#handle.use((data) => data.mean());
  }

  /** The sample's own quantile, which joins the sorted values by straight lines. */
  quantile<P extends Points>(p: P): Values<P> {
    const given = read.points(p, "p");
    const levels = typeof given === "number" ? Float64Array.of(given) : given;
    const values = this.#handle.use((data) => data.quantiles(levels));
    return (typeof given === "number" ? values[0] : values) as Values<P>;
  }

  /**
   * Fits a density. If its quantiles are further from the sample's than sampling noise explains, its
   * `warnings` say so. There is no exact density to compare it with, so its `l2Error` throws.
   */
  approximate(method: SampleMethod): Approximation {
    return approximate(this.#handle, method);
  }

  /** Gives back its memory. It is never required, and the sample still works. */
  free(): void {
    this.#handle.free();
  }
}
