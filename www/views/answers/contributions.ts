// What each term brings to the tail that is asked about. This runs in the worker.

import type { LognormalSum } from "../../lib/sum.ts";
import { type Model, termCount, termName } from "../../state/model.ts";
import { holdingValues } from "../../state/problem/today.ts";
import { answers } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import type { Used } from "./asked.ts";
import { asAmount, plain, writtenAmount } from "./digits.ts";
import { definitionOf } from "./kinds.ts";
import { asLoss } from "./quantities.ts";
import type { Tail, Value } from "./question.ts";
import { digitsWanted, errorWords, SPOKEN_DIGITS, type Words } from "./rows.ts";

interface Part extends Value {
  name: string;
}

interface Contributions {
  tail: Tail;
  /** Whether the parts are losses from today's values. */
  areLosses: boolean;
  /** The largest first. */
  parts: Part[];
}

export interface PartWords {
  name: string;
  /** The length of its bar, in any unit. */
  length: number;
  share: Words;
  amount: Words;
  error: Words;
}

export interface BarWords {
  parts: PartWords[];
  caption: string;
}

/** Terms that are all alike contribute equally, which is not worth showing. */
export function areTermsDistinct(model: Model): boolean {
  const { mu, sigma, weights, count, deductible, limit, corr, cov, neighbours } = model;
  const differ = [mu, sigma, weights, count, deductible, limit, corr, cov].some(Array.isArray);
  return termCount(model) > 1 && (differ || Boolean(neighbours));
}

/** The tail that the question is about, if it is about one. */
export function tailOf(sum: LognormalSum, used: Used): Tail | undefined {
  const { tail, side } = definitionOf(used);
  if (tail || !side) return tail?.(used);
  const p = (side === "low" ? sum.cdf(used.x) : sum.sf(used.x)).value;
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
    definitionOf(used).gives !== "value" &&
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

const shareText = (percent: number) =>
  `${Number(percent.toFixed(Math.abs(percent) < 10 ? 1 : 0))}%`;

/** Shares of a total this much smaller than its parts would say nothing. */
const LEAST_NET_SHARE = 0.05;

export function barWords({ tail, areLosses, parts }: Contributions, used: Used): BarWords {
  const sumOf = (key: "value" | "error") => parts.reduce((sum, part) => sum + part[key], 0);
  const total = { value: sumOf("value"), error: sumOf("error") };
  const hasShares = parts.every(
    ({ value }) => LEAST_NET_SHARE * Math.abs(value) < Math.abs(total.value),
  );
  const most = digitsWanted(used, false);
  const words = parts.map((part) => {
    const shown = asAmount(part, used.units);
    const text = writtenAmount(shown, most);
    const share = part.value / total.value;
    return {
      name: part.name,
      length: part.value,
      share: hasShares ? { show: shareText(100 * share), value: share } : { show: "", value: null },
      amount: { show: text.text, value: shown.value },
      error: errorWords(shown, text),
    };
  });
  const cases = `${plain(100 * tail.p, SPOKEN_DIGITS)}% of cases`;
  const side = tail.side === "low" ? "lowest" : "highest";
  const whole = asAmount(total, used.units);
  const amount = writtenAmount(whole, most).text;
  const isRisk = definitionOf(used).gives === "loss";
  const caption = areLosses
    ? `Each holding’s mean loss in the worst ${cases}. They add up to ${isRisk ? "the expected shortfall" : amount}.`
    : `Each term’s mean in the ${side} ${cases}. ${whole.isInDecibels ? "Their powers" : "They"} add up to ${amount}.`;
  return { parts: words, caption };
}
