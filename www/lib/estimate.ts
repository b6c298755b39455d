/** How a model's exact distribution is computed. Later releases may add routes. */
export type Route =
  | "constant"
  | "rank-one"
  | "independent"
  | "common-factor"
  | "one-factor"
  | "brownian"
  | "few-terms"
  | "blocks"
  | "copula"
  | "quasi-monte-carlo"
  | (string & {});

/** Where a function is evaluated: at one number, or at each in an array or typed array. */
export type Points = number | ArrayLike<number>;

/** A number for a number, and a `Float64Array` for a list. */
export type Values<P extends Points> = P extends number ? number : Float64Array;

/** An answer from the exact distribution. */
export interface Estimate<T extends number | Float64Array = number> {
  value: T;
  /**
   * The true value lies within `value ± error`: always on a deterministic route, and at least
   * 99 times in 100 on a random one.
   */
  error: T;
  /** False if an error is larger than the tolerance allows. The bound holds all the same. */
  converged: boolean;
  route: Route;
}
