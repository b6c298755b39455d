// The sum as it stands in the editor: in the user's own figures, and not yet known to be possible.

import type { TermsTable } from "../lib/tables.ts";
import { MAX_LISTED_TERMS, type Model } from "../state/model.ts";
import type { Form, Scale } from "../state/slices/stated.ts";
import { type Occurrence, occurrenceOf } from "./counts.ts";
import { type Figures, statedAs } from "./forms.ts";

export interface Row {
  name: string;
  weight: number;
  form: Form;
  /** The two figures of its form; NaN while a box is empty. */
  figures: Figures;
  occurs: Occurrence;
  /** μ and σ, kept until a figure is edited, so that a change of form does not even round them. */
  known?: { mu: number; sigma: number };
}

export type Dependence =
  | { kind: "independent" }
  | { kind: "equal"; rho: number }
  /** The correlations of the logarithms are ρ^|i−j|. */
  | { kind: "neighbours"; rho: number }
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

export const SCALE_WORDS: Record<Scale, string> = {
  logs: "the logarithms",
  values: "the values",
  ranks: "the ranks (Spearman)",
};

export function rowOf(term: TermsTable["terms"][number]): Row {
  const { name, weight, count } = term;
  return { name, weight, ...statedAs(term), occurs: occurrenceOf(count) };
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
