// The sum as it stands in the editor: in the user's own figures, and not yet known to be possible.

import type { TermDescription } from "../lib/term.ts";
import { MAX_LISTED_TERMS, type Model } from "../state/model.ts";
import { type Form, formOf } from "../state/slices/stated.ts";

export interface Row {
  name: string;
  weight: number;
  form: Form;
  /** The two figures of its form; NaN while a box is empty. */
  figures: [number, number];
  /** μ and σ, kept until a figure is edited, so that a change of form does not even round them. */
  known?: { mu: number; sigma: number };
}

export type Scale = "logs" | "values";

export type Dependence =
  | { kind: "independent" }
  | { kind: "equal"; rho: number }
  | { kind: "matrix"; matrix: number[][] }
  | { kind: "copula"; copula: NonNullable<Model["copula"]> };

export interface Draft {
  rows: Row[];
  /** How many terms a single row stands for. */
  copies: number;
  shift: number;
  dependence: Dependence;
  of: Scale;
}

export const SCALE_WORDS: Record<Scale, string> = { logs: "the logarithms", values: "the values" };

export const percent = (p: number) => Number((100 * p).toPrecision(12));

/** The headings of a form's two figures, as `readTerms` knows them. */
export function headingsOf({ kind, p, q }: Form): [string, string] {
  const point = (level: number) => (level === 0.5 ? "median" : `P${percent(level)}`);
  const headings: Record<Form["kind"], [string, string]> = {
    "mu-sigma": ["μ", "σ"],
    "mean-sd": ["mean", "sd"],
    "mean-cv": ["mean", "CV"],
    quantiles: [point(p), point(q)],
    "error-factor": ["median", "error factor"],
    decibels: ["mean dB", "sd dB"],
  };
  return headings[kind];
}

export function descriptionOf({ form: { kind, p, q }, figures: [a, b] }: Row): TermDescription {
  const descriptions: Record<Form["kind"], TermDescription> = {
    "mu-sigma": { mu: a, sigma: b },
    "mean-sd": { mean: a, sd: b },
    "mean-cv": { mean: a, cv: b },
    quantiles: {
      quantiles: [
        { p, value: a },
        { p: q, value: b },
      ],
    },
    "error-factor": { median: a, errorFactor: b, level: q },
    decibels: { muDb: a, sigmaDb: b },
  };
  return descriptions[kind];
}

export function rowOf(term: TermDescription): Row {
  const row = (form: Form, ...figures: [number, number]) => ({
    name: term.name ?? "",
    weight: term.weight ?? 1,
    form,
    figures,
  });
  if (
    "gsd" in term ||
    "volatility" in term ||
    ("level" in term && "mean" in term) ||
    term.count !== undefined
  )
    throw new Error("The editor cannot hold terms in this form");
  if ("mu" in term) return row(formOf("mu-sigma"), term.mu, term.sigma);
  if ("sd" in term) return row(formOf("mean-sd"), term.mean, term.sd);
  if ("cv" in term) return row(formOf("mean-cv"), term.mean, term.cv);
  if ("muDb" in term) return row(formOf("decibels"), term.muDb, term.sigmaDb);
  if ("median" in term)
    return row({ ...formOf("error-factor"), q: term.level }, term.median, term.errorFactor);
  const [low, high] = term.quantiles;
  return row({ kind: "quantiles", p: low.p, q: high.p }, low.value, high.value);
}

export const nameOf = (draft: Draft, index: number) =>
  draft.rows[index]?.name || `Term ${index + 1}`;

export function uniformMatrix(size: number, rho: number): number[][] {
  return Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (i === j ? 1 : rho)),
  );
}

/** The draft with these rows. `origins` gives each one's old place, or −1 for a new, uncorrelated term. */
export function withRows(draft: Draft, rows: Row[], origins: number[]): Draft {
  const { dependence } = draft;
  if (dependence.kind !== "matrix") return { ...draft, rows, copies: 1 };
  const entry = (i: number, j: number) =>
    dependence.matrix[origins[i]]?.[origins[j]] ?? Number(i === j);
  const matrix = rows.map((_, i) => rows.map((_, j) => entry(i, j)));
  return { ...draft, rows, copies: 1, dependence: { kind: "matrix", matrix } };
}

/** Why the terms cannot each have a row, if they cannot. */
export function whyUnlisted({ copies }: Draft): string | undefined {
  const isListable = Number.isInteger(copies) && copies >= 1 && copies <= MAX_LISTED_TERMS;
  return isListable
    ? undefined
    : `That needs a row for each term, so their number must be a whole one from 1 to ${MAX_LISTED_TERMS}.`;
}

/** A row for each term, where one row stood for many. */
export function spelledOut(draft: Draft): Draft {
  if (draft.copies === 1) return draft;
  const [row] = draft.rows;
  const copy = (_: unknown, index: number) => ({
    ...row,
    name: row.name && `${row.name} ${index + 1}`,
  });
  return { ...draft, rows: Array.from({ length: draft.copies }, copy), copies: 1 };
}
