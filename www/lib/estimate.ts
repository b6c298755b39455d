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
  | "markov-chain"
  | "compound"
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
  /** A careful estimate of the most that `value` can be off by. The manual gives its measured coverage. */
  error: T;
  /** False if an error is larger than the tolerance allows. It is an honest estimate all the same. */
  converged: boolean;
  /**
   * The route that answered. Far in a tail it need not be the sum's own. For a list, it is that of the
   * first value that was sampled, or else of the first value.
   */
  route: Route;
  /** Whether any value came from simulation, and not from integration alone. */
  sampled: boolean;
}
