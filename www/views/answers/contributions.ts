// What each term brings to the tail that is asked about. This runs in the worker.

import type { LognormalSum } from "../../lib/sum.ts";
import { holdingValues, namedTail, type Tail, type Used } from "../../state/asked.ts";
import { type Model, termCount, termName } from "../../state/model.ts";
import { answers, STARTS_FROM } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { asLoss, type Value } from "./quantities.ts";

export interface Part extends Value {
  name: string;
}

export interface Contributions {
  tail: Tail;
  /** Whether the parts are losses from today's values. */
  areLosses: boolean;
  /** The largest first. */
  parts: Part[];
}

/** Terms that are all alike contribute equally, which is not worth showing. */
export function areTermsDistinct(model: Model): boolean {
  const { mu, sigma, weights, count, corr, cov, neighbours } = model;
  const differ = [mu, sigma, weights, count, corr, cov].some(Array.isArray);
  return termCount(model) > 1 && (differ || Boolean(neighbours));
}

/** The tail that the question is about, if it is about one. */
export function tailOf(sum: LognormalSum, used: Used): Tail | undefined {
  const { question, x } = used;
  if (STARTS_FROM[question] === "interval") return undefined;
  if (STARTS_FROM[question] !== "threshold") return namedTail(question, used);
  const side = question === "below" ? "low" : "high";
  const p = (side === "low" ? sum.cdf(x) : sum.sf(x)).value;
  return p > 0 && p < 1 ? { side, p } : undefined;
}

export const termMeans = (sum: LognormalSum, { side, p }: Tail) =>
  side === "low" ? sum.lowerContributions(p) : sum.upperContributions(p);

export function contributionsOf(
  { value, error }: ReturnType<typeof termMeans>,
  state: State,
  used: Used,
  tail: Tail,
): Contributions {
  // The holdings' own losses add up to the sum's only if it is measured from their total.
  const isFromHoldings =
    STARTS_FROM[used.question] !== "percent" &&
    tail.side === used.bad &&
    used.today !== null &&
    answers.get(state).today === null;
  const values = isFromHoldings ? holdingValues(state) : undefined;
  const parts = Array.from(value, (level, index) => ({
    ...asLoss({ value: level, error: error[index] }, values?.[index] ?? null, tail.side),
    name: termName(state.names, index),
  })).sort((first, second) => Math.abs(second.value) - Math.abs(first.value));
  const { shift } = state.model;
  if (shift && !values) parts.push({ value: shift, error: 0, name: "The constant" });
  return { tail, areLosses: values !== undefined, parts };
}
