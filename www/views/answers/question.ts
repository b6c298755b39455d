// What a question is. Each is defined once: the menu, the table, the sentence, the picture, the
// tornado, the baseline, the report and the generated programs all work from its definition.

import type { Estimate } from "../../lib/estimate.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import type { Problem } from "../../state/problem/problem.ts";
import type { Side } from "../../state/problem/today.ts";
import type { Question } from "../../state/slices/answers.ts";
import type { Used } from "./asked.ts";

export type { Side };

export interface Value {
  value: number;
  error: number;
}

export interface Known extends Value, Partial<Pick<Estimate, "converged" | "route" | "sampled">> {
  /** The natural logarithm of a probability that is too small for a float. */
  log?: Value;
}

export type Answer = Known | { reason: string };

/** A tail of the sum, named by its side and its probability. */
export interface Tail {
  side: Side;
  p: number;
}

export type Language = "python" | "javascript" | "rust";

/** A method of the sum that answers with an estimate, and its arguments. */
export interface MethodCall {
  method: keyof LognormalSum;
  args: number[];
  /** The answer is multiplied by this. */
  discount?: number;
}

/** An answer that is no one method of the sum, such as an option's delta. */
export interface OwnCall {
  /** Runs in the worker. The sum is the problem's, at the tolerance that is wanted. */
  solve(sum: LognormalSum): Known;
  /** An expression for the same estimate, in a program that holds the sum in `variable`. */
  code(language: Language, variable: string): string;
}

/** The settings that a question can ask the user for. */
export type Parameter =
  "x" | "upTo" | "limit" | "discount" | "percent" | "bad" | "confidence" | "today";

/** A question's numbers as the page writes them, with what else its words depend on. */
export interface Phrases<P = Problem> {
  problem: P;
  /** Writes any other value of the sum. */
  amount(value: number): string;
  x: string;
  /** The two ends of the interval, in rising order. */
  from: string;
  to: string;
  /** The most that a layer pays, and the value of the sum at which it does. */
  limit: string;
  top: string;
  /** The discount factor, unless it is 1. */
  discount?: string;
  percent: string;
  /** "95th". */
  ordinal: string;
  /** What `percent` leaves of 100%. */
  otherPercent: string;
  confidence: string;
  /** "the worst 1% of cases". */
  worstCases: string;
  /** " over one year", or nothing. */
  overHorizon: string;
  /** "loss from today’s $1 million", or "value of the sum". */
  loss: string;
  /** Which of the worst cases is the mildest: the "least" or the "highest". */
  mildest: string;
  /** Whether single values can have a probability, so that "below" and "at most" differ. */
  hasAtom: boolean;
  isInDecibels: boolean;
  /** Whether the answer is the probability that a radio link fails. */
  isOutage: boolean;
}

export interface Definition<P = Problem> {
  /** In the menu. One without a title is only a further row in the table of another. */
  title?: string;
  /** A problem that it does not apply to has it neither in the menu nor in a table. */
  appliesTo?(problem: P): boolean;
  /** The settings that the panel shows with it, each with its label. */
  asks: Partial<Record<Parameter, string>>;
  /** The questions in its table, itself among them. */
  rows: readonly Question[];
  /**
   * A "value" of the sum has a level in dB, and a "difference" of two has none. A "loss" is a value
   * that is measured from today's, if there is one. A "number" has no unit.
   */
  gives: "probability" | "value" | "difference" | "loss" | "number";
  call(used: Used<P>): MethodCall | OwnCall;
  /** Gives the logarithm of a probability that is too small for a float. */
  logMethod?: keyof LognormalSum;
  /** The tail that it is about, if it names one by its probability. */
  tail?(used: Used<P>): Tail;
  /** The side of the threshold or percentile that is shaded. By default, that of `tail`. */
  side?: Side;
  /** Set if the answer is the mean of `tail`, which the picture then marks. */
  isTailMean?: boolean;
  /** At the start of its row. */
  label(say: Phrases<P>): string;
  /** The words before and after the answer, without the full stop. */
  sentence(say: Phrases<P>): [string, string];
}

/** In the order of the menu. */
export type Questions<P = Problem> = Partial<Record<Question, Definition<P>>>;

/** The percent that is left: 100 − 99.9 is 0.1 as the user meant it, not 0.09999999999999432. */
export const rest = (percent: number) => Number((100 - percent).toFixed(13)) || 100 - percent;

/** The value at which a tail begins. */
export const edgeOf = ({ side, p }: Tail): MethodCall => ({
  method: side === "low" ? "quantile" : "upperQuantile",
  args: [p],
});

export const meanOf = ({ side, p }: Tail): MethodCall => ({
  method: side === "low" ? "lowerTailMean" : "upperTailMean",
  args: [p],
});

/** The value of the sum at which a layer is used up. */
export const layerTop = ({ x, limit }: Used) => Number((x + limit).toPrecision(15));

export const below = ({ hasAtom }: Pick<Phrases, "hasAtom">) => (hasAtom ? "at most" : "below");
