import * as read from "../../lib/runtime/read.ts";
import { field, finite, orNull, Slice } from "../slice.ts";

export const QUESTIONS = [
  "below",
  "above",
  "between",
  "stop-loss",
  "percentile",
  "lower-tail-mean",
  "upper-tail-mean",
] as const;

export type Question = (typeof QUESTIONS)[number];

/** Whether a question starts from a probability, and not from a value. */
export const isByPercent = (question: Question) =>
  QUESTIONS.indexOf(question) >= QUESTIONS.indexOf("percentile");

const readPercent: read.Reader<number> = (value, name) => {
  const percent = finite(value, name);
  if (percent <= 0 || percent >= 100) throw read.invalid(name, value, "above 0 and below 100");
  return percent;
};

export const answers = new Slice("answers", {
  question: field(read.choice(QUESTIONS), "above"),
  /** The threshold, never in dB. `null` follows the model, near its 90th percentile. */
  x: field(orNull(finite), null),
  /** The other end of an interval. `null` follows the model, near its 99th percentile. */
  upTo: field(orNull(finite), null),
  percent: field(readPercent, 99),
  axis: field(read.choice(["linear", "log", "decibels"]), "linear"),
});

export type Answers = typeof answers.initial;

/** The percent that is left: 100 − 99.9 is 0.1 as the user meant it, not 0.09999999999999432. */
export const rest = (percent: number) => Number((100 - percent).toFixed(13)) || 100 - percent;
