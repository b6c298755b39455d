import * as read from "./runtime/read.ts";

/** How `logLaplace` computes L_i(θ) = E[Sⁱ exp(−θS)]. */
export interface LaplaceOptions {
  /** The power i, from 0 (the default) to 200. */
  power?: number;
  /**
   * `exact` (the default) integrates the exact density. `approximation` is Laplace's, which the
   * last two correct. Those three need Gaussian dependence and at most 1,000 terms.
   */
  method?: "exact" | "approximation" | "gauss-hermite" | "monte-carlo";
  /** Gauss–Hermite nodes in each dimension. */
  nodes?: number;
  samples?: number;
  seed?: number;
}

/** @internal */
export const readLaplaceOptions = read.record({
  power: read.whole(0, 200),
  method: read.choice(["exact", "approximation", "gauss-hermite", "monte-carlo"]),
  nodes: read.whole(1, 200),
  samples: read.whole(100, 10_000_000),
  seed: read.seed,
});
