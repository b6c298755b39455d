import * as read from "../../lib/runtime/read.ts";
import { exactly, field, finite, orNull, Slice } from "../slice.ts";

const term = read.whole(0, Number.MAX_SAFE_INTEGER);

export const compare = new Slice("compare", {
  /** Whether the error plot shows |error| on a logarithmic scale. */
  logError: field(read.flag, true, { inVersion1: false }),
  /** Whether the density plot shows a histogram of draws. */
  draws: field(read.flag, true, { inVersion2: false }),
  /** Whether the draws take the place of every estimator but Fenton–Wilkinson. */
  drawsAlone: field(read.flag, false, { inVersion2: true }),
  /** Whether the log skew normal and conditional Monte Carlo are compared too. */
  otherEstimators: field(read.flag, false, { inVersion2: true }),
  /** Whether Schwartz–Yeh and MGF matching are compared too. With `null`, they are in decibels. */
  radioFits: field(orNull(read.flag), null),
  /** The two terms, counted from 0, whose joint law is on show. */
  pair: field(orNull(exactly({ first: term, second: term })), null),
  /** The value x that the pair adds up to on its curve. With `null`, it is the total of their medians. */
  pairTotal: field(orNull(finite), null),
});
