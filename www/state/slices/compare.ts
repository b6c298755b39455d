import * as read from "../../lib/runtime/read.ts";
import { field, orNull, Slice } from "../slice.ts";

export const compare = new Slice("compare", {
  /** Whether the error plot shows |error| on a logarithmic scale. */
  logError: field(read.flag, true, { inVersion1: false }),
  /** Whether the density plot shows a histogram of draws. */
  draws: field(read.flag, false),
  /** Whether Schwartz–Yeh and MGF matching are compared too. With `null`, they are in decibels. */
  radioFits: field(orNull(read.flag), null),
});
