import { handleOf, type LognormalSum } from "../sum.ts";

/** Draws from one law. The values are those of the sum's random part, which is the sum less `offset`. */
export interface Pile {
  draws: Float64Array;
  /** The likelihood ratio of each draw, over that of a draw on the threshold. */
  weights: Float64Array;
  /** The estimate from the first draw, from the first two, and so on. */
  estimates: Float64Array;
  /** Values across the law, and the density of their logarithm. */
  points: Float64Array;
  density: Float64Array;
}

export interface RareEvent {
  offset: number;
  /** The tilt under which the sum's mean is the threshold. */
  saddlepoint: number;
  theta: number;
  plain: Pile;
  tilted: Pile;
}

/** Estimates P(S ≤ x) from `count` plain draws and as many tilted ones. θ is the saddlepoint by default. */
export function rareEvent(
  sum: LognormalSum,
  x: number,
  { theta, count, seed }: { theta?: number; count: number; seed: number },
): RareEvent {
  return handleOf(sum).use((raw) => raw.rareEvent(x, theta, count, seed));
}
