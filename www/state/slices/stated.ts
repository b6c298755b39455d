// How the user stated the model. The model itself always holds μ, σ and correlations of logarithms.

import * as read from "../../lib/runtime/read.ts";
import { MAX_LISTED_TERMS } from "../model.ts";
import { between, exactly, field, Slice } from "../slice.ts";

export const FORM_KINDS = [
  "mu-sigma",
  "mean-sd",
  "mean-cv",
  "quantiles",
  "error-factor",
  "decibels",
] as const;

export type FormKind = (typeof FORM_KINDS)[number];

/** `p` and `q` are the probabilities of two quantiles; `q` is also the level of an error factor. */
export interface Form {
  kind: FormKind;
  p: number;
  q: number;
}

export const formOf = (kind: FormKind): Form => ({ kind, p: 0.05, q: 0.95 });

const readForm = exactly({ kind: read.choice(FORM_KINDS), p: between(0, 1), q: between(0, 1) });

export const stated = new Slice("stated", {
  /** One for each term; the last serves for any further terms. */
  forms: field<Form[]>(read.list(readForm, MAX_LISTED_TERMS), []),
  correlationsOf: field(read.choice(["logs", "values"]), "logs"),
});
