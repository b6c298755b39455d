import * as read from "../../lib/runtime/read.ts";
import { field, finite, orNull, Slice } from "../slice.ts";

/** Each question, with what it starts from. */
export const STARTS_FROM = {
  below: "threshold",
  above: "threshold",
  between: "interval",
  "stop-loss": "threshold",
  percentile: "percent",
  "lower-tail-mean": "percent",
  "upper-tail-mean": "percent",
  "value-at-risk": "confidence",
  "expected-shortfall": "confidence",
} as const;

export type Question = keyof typeof STARTS_FROM;

export const QUESTIONS = Object.keys(STARTS_FROM) as Question[];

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
  /** The level of a value at risk and an expected shortfall, in percent. */
  confidence: field(readPercent, 99),
  /** Which values of the sum are the bad ones. `null` is low for holdings, and otherwise high. */
  bad: field(orNull(read.choice(["low", "high"])), null),
  /** What losses are measured from. `null` is the holdings' total, and nothing for other terms. */
  today: field(orNull(finite), null),
  /** The cdf and the exceedance curve are drawn on probability paper. */
  picture: field(read.choice(["density", "cdf", "exceedance"]), "density"),
  /** The density's axis. "decibels" comes only from format 1: it is "log", and sets the unit. */
  axis: field(read.choice(["linear", "log", "decibels"]), "linear"),
  /** Whether to add Schwartz–Yeh and MGF matching. `null` does so in decibels. */
  moreFits: field(orNull(read.flag), null, { inVersion1: false }),
  /** Whether to compute contributions even where the terms are many, and that takes long. */
  manyBars: field(read.flag, false),
  allDigits: field(read.flag, false),
});

export type Answers = typeof answers.initial;

/** The percent that is left: 100 − 99.9 is 0.1 as the user meant it, not 0.09999999999999432. */
export const rest = (percent: number) => Number((100 - percent).toFixed(13)) || 100 - percent;
