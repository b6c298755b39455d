// How the user stated the model. The model itself always holds μ, σ and correlations of logarithms.

import * as read from "../../lib/runtime/read.ts";
import { MAX_LISTED_TERMS } from "../model.ts";
import { between, field, positive, Slice } from "../slice.ts";

export const FORM_KINDS = [
  "mu-sigma",
  "mean-sd",
  "mean-cv",
  "quantiles",
  "gsd",
  "error-factor",
  "mean-error-factor",
  "holding",
  "decibels",
] as const;

export type FormKind = (typeof FORM_KINDS)[number];

/** `p` and `q` are the probabilities of two quantiles; `q` is also the level of an error factor. */
export interface Form {
  kind: FormKind;
  p: number;
  q: number;
  /** For how many years a holding is held; 1 by default. */
  horizon?: number;
}

export const formOf = (kind: FormKind): Form => ({ kind, p: 0.05, q: 0.95 });

const readForm = read.record(
  { kind: read.choice(FORM_KINDS), p: between(0, 1), q: between(0, 1), horizon: positive },
  ["kind", "p", "q"],
);

const SCALES = ["logs", "values", "ranks"] as const;

/** What correlations are of. Those of the ranks are Spearman's. */
export type Scale = (typeof SCALES)[number];

export const stated = new Slice("stated", {
  /** One for each term; the last serves for any further terms. */
  forms: field<Form[]>(read.list(readForm, MAX_LISTED_TERMS), []),
  correlationsOf: field(read.choice(SCALES), "logs"),
});
