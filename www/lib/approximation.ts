import type { Fit, Sum } from "../generated/engine/engine.js";
import type { Points, Values } from "./estimate.ts";
import { type ErrorRange, readMethod, readRange } from "./method.ts";
import { Handle, type OnProgress } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

/** The settings of a fit, automatic ones included. Each method has only those that it uses. */
export interface FitParameters {
  order?: number;
  theta?: number;
  reference?: { mu?: number; sigma?: number; shape?: number; scale?: number };
  samples?: number;
  seed?: number;
  /** Of a single lognormal, such as Fenton–Wilkinson's. */
  mu?: number;
  sigma?: number;
  /** Of the log skew normal: ε, ω and λ. */
  location?: number;
  scale?: number;
  shape?: number;
  /** Of MGF matching. */
  points?: number[];
}

/** A remark on a fit. Its code and figures are for programs, and its wording may change. */
export interface Diagnostic {
  /** What it is about, such as `"reference-too-narrow"`. The manual lists the codes. */
  code: string;
  /** A note is worth knowing, but no reason to distrust the fit. */
  severity: "note" | "warning";
  text: string;
  /** The numbers that it rests on, by name. */
  figures: Record<string, number>;
  /** For the code `"other-fits"`, a method that fits the data better, if one does. */
  better?: "lognormal" | "hermite" | "laguerre";
}

/** @internal */
export type FitQuantity = "pdf" | "cdf" | "sf" | "logPdf" | "logCdf" | "logSf";

/** @internal The wasm object behind a fit, for the library's other files. */
export let handleOfFit: (fit: Approximation) => Handle<Fit>;

/** Turns keys such as `reference.mu` into nested objects, and `points.0` into lists. */
function nested(flat: Record<string, number>): FitParameters {
  const result: Record<string, unknown> = {};
  for (const [path, value] of Object.entries(flat)) {
    const [name, inner] = path.split(".");
    const holder = result[name] ?? (inner === "0" ? [] : {});
    result[name] = inner ? Object.assign(holder, { [inner]: value }) : value;
  }
  return result;
}

/**
 * An approximate distribution, from `approximate`. Its values are plain numbers: how far off they
 * are depends on the method, which is what `l2Error` measures. Where a method has no value, as for
 * the logarithm of a negative density, it throws an `Error` that says why.
 */
export class Approximation {
  readonly #handle: Handle<Fit>;

  /** The settings in use, automatic ones included. */
  readonly parameters: FitParameters;
  /** An expansion's a₀ to a_K. Other estimators have none. */
  readonly coefficients: Float64Array;
  /** Reasons to distrust this fit, such as a broken integrability condition, in plain words. */
  readonly warnings: string[];
  /** The warnings with their codes and figures, and notes that are no warnings. */
  readonly diagnostics: Diagnostic[];

  static {
    handleOfFit = (fit) => fit.#handle;
  }

  /** @internal */
  constructor(build: () => Fit, onProgress?: OnProgress) {
    this.#handle = new Handle(build, onProgress);
    [this.parameters, this.coefficients, this.diagnostics] = this.#handle.use(
      (fit) => [nested(fit.parameters()), fit.coefficients(), fit.diagnostics()] as const,
    );
    this.warnings = this.diagnostics
      .filter(({ severity }) => severity === "warning")
      .map(({ text }) => text);
  }

  /** The density. An expansion's can be negative, unless `nonNegative` is set. */
  pdf<P extends Points>(x: P): Values<P> {
    return this.#evaluate("pdf", x);
  }

  /** The integral of the density below x. */
  cdf<P extends Points>(x: P): Values<P> {
    return this.#evaluate("cdf", x);
  }

  /** The integral of the density above x. */
  sf<P extends Points>(x: P): Values<P> {
    return this.#evaluate("sf", x);
  }

  /** The natural logarithm of `pdf`, which works on below 1e-308. */
  logPdf<P extends Points>(x: P): Values<P> {
    return this.#evaluate("logPdf", x);
  }

  /** The natural logarithm of `cdf`. */
  logCdf<P extends Points>(x: P): Values<P> {
    return this.#evaluate("logCdf", x);
  }

  /** The natural logarithm of `sf`. */
  logSf<P extends Points>(x: P): Values<P> {
    return this.#evaluate("logSf", x);
  }

  /** The L² distance to the exact density: over `range`, or from the start of the support to E[S]. */
  l2Error(range?: ErrorRange): number {
    const over = readRange(range);
    return this.#handle.use((fit) => fit.l2Error(over));
  }

  /** Gives back its memory. It is never required, and the fit still works. */
  free(): void {
    this.#handle.free();
  }

  #evaluate<P extends Points>(quantity: FitQuantity, points: P): Values<P> {
    const given = read.points(points, "x");
    const values = typeof given === "number" ? Float64Array.of(given) : given;
    const reason = this.#handle.use((fit) => fit.evaluate(quantity, values));
    if (reason !== undefined) throw reason;
    return (typeof given === "number" ? values[0] : values) as Values<P>;
  }
}

/** @internal Fits a method to a sum or to a sample. */
export function approximate(
  target: Handle<{ approximate(fields: object): Fit; free(): void }>,
  method: unknown,
): Approximation {
  const fields = readMethod(method, "the method");
  return new Approximation(() => target.use((raw) => raw.approximate(fields)), target.onProgress);
}

/** @internal The order, the reference, and the tilt if there is one, with the least L² error. */
export function bestSettings(sum: Handle<Sum>, method: unknown, range: unknown) {
  const [fields, over] = [readMethod(method, "the method"), readRange(range)];
  const best = new Approximation(() => sum.use((raw) => raw.bestFit(fields, over)));
  best.free();
  const { order = 0, theta, reference } = best.parameters;
  return theta === undefined ? { order, reference } : { order, theta, reference };
}
