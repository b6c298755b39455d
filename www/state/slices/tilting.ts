import * as read from "../../lib/runtime/read.ts";
import { MAX_LISTED_TERMS } from "../model.ts";
import { field, positive, Slice } from "../slice.ts";

const MAX_POWER = 20;

export const tilting = new Slice("tilting", {
  /** The whole sum, as the Laguerre expansion tilts it, or one term. The other fields are the term's. */
  picture: field(read.choice(["sum", "term"]), "sum", { inVersion1: "term" }),
  theta: field(positive, 3),
  /** Which term of the sum is tilted, counted from 1. */
  term: field(read.whole(1, MAX_LISTED_TERMS), 1),
  /** The k of L_k(θ). */
  power: field(read.whole(0, MAX_POWER), 0),
  logDensity: field(read.flag, false),
  laplaceErrors: field(read.flag, false),
  sampler: field(read.choice(["best", "naive", "gamma", "shifted-lognormal"]), "best"),
  /** More tilts for the density plot, and more σ for the plot of acceptance rates. */
  otherThetas: field(read.list(positive, 5), []),
  otherSigmas: field(read.list(positive, 5), []),
  /** Means of a term, for a table with a row for each. */
  means: field(read.list(positive, 20), []),
  table: field(read.choice(["saddlepoints", "powers"]), "saddlepoints"),
});

export type TiltingSettings = typeof tilting.initial;
