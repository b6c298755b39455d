import * as read from "../../lib/runtime/read.ts";
import { field, finite, orNull, positive, Slice } from "../slice.ts";

/** Links store these names, so none may change. Each kind of problem offers some of them. */
const QUESTION_NAMES = [
  "above",
  "below",
  "between",
  "value-at-risk",
  "expected-shortfall",
  "percentile",
  "lower-tail-mean",
  "upper-tail-mean",
  "stop-loss",
  "put",
  "layer",
  "layer-reached",
  "layer-exceeded",
  // Of a savings plan.
  "run-out",
  "below-mean",
  "deposit",
  "withdrawal",
  // Of an average of prices.
  "call-price",
  "put-price",
  "call-delta",
  "put-delta",
  "gamma",
  "vega",
] as const;

export type Question = (typeof QUESTION_NAMES)[number];

const readPercent: read.Reader<number> = (value, name) => {
  const percent = finite(value, name);
  if (percent <= 0 || percent >= 100) throw read.invalid(name, value, "above 0 and below 100");
  return percent;
};

export const PICTURES = ["density", "cdf", "exceedance"] as const;

export const answers = new Slice("answers", {
  question: field(read.choice(QUESTION_NAMES), "above"),
  /** The threshold, never in dB. `null` leaves it open: it is then near the 90th percentile. */
  x: field(orNull(finite), null),
  /** The other end of an interval. `null` is near the 99th percentile. */
  upTo: field(orNull(finite), null),
  /** The most that a layer pays. It attaches at `x`. `null` reaches to near the 99th percentile. */
  limit: field(orNull(positive), null),
  /** What a payoff is multiplied by to give its price today. */
  discount: field(positive, 1),
  percent: field(readPercent, 99),
  /** The level of a value at risk and an expected shortfall, in percent. */
  confidence: field(readPercent, 99),
  /** Which values of the sum are the bad ones. `null` is low for holdings, and otherwise high. */
  bad: field(orNull(read.choice(["low", "high"])), null),
  /** What losses are measured from. `null` is the holdings' total, and nothing for other terms. */
  today: field(orNull(finite), null),
  /** `null` is the exceedance curve for a counted sum, and otherwise the density. */
  picture: field(orNull(read.choice(PICTURES)), null, { inVersion2: "density" }),
  /** Whether the cdf and the exceedance curve are on probability paper. `null`: unless counted. */
  paper: field(orNull(read.flag), null, { inVersion2: true }),
  /** The density's axis. "decibels" comes only from format 1: it is "log", and sets the unit. */
  axis: field(read.choice(["linear", "log", "decibels"]), "linear"),
  /** Whether to show each answer's error. */
  errors: field(read.flag, false, { inVersion2: true }),
  /** Whether to show what Fenton–Wilkinson would answer. */
  fenton: field(read.flag, false, { inVersion2: true }),
  /** Whether to show Schwartz–Yeh and MGF matching. `null` does so in decibels. */
  moreFits: field(orNull(read.flag), false, { inVersion2: null, inVersion1: false }),
  /** Whether to compute contributions even where the terms are so many that it takes long. */
  manyBars: field(read.flag, false),
  allDigits: field(read.flag, false),
});

export type Answers = typeof answers.initial;
