// Changes to a problem's list of terms, which its matrix has to follow.

import { MAX_LISTED_TERMS } from "../model.ts";
import { matrixFrom } from "./correlations.ts";
import { changed, type StatedTerm, type TermList } from "./problem.ts";

export const withEachTerm = (
  problem: TermList,
  change: (term: StatedTerm, index: number) => StatedTerm,
): TermList => ({ ...problem, terms: problem.terms.map(change) });

export const withTerm = (
  problem: TermList,
  index: number,
  change: (term: StatedTerm) => StatedTerm,
): TermList => ({ ...problem, terms: problem.terms.with(index, change(problem.terms[index])) });

/** The problem with these terms. `origins` gives each one's old place, or −1 for a new, uncorrelated term. */
export function withTerms(problem: TermList, terms: StatedTerm[], origins: number[]): TermList {
  const { dependence } = problem;
  const listed = changed(problem, { terms, copies: undefined });
  if (dependence?.kind !== "matrix") return listed;
  const matrix = matrixFrom(
    terms.length,
    (i, j) => dependence.matrix[origins[i]]?.[origins[j]] ?? 0,
  );
  return { ...listed, dependence: { ...dependence, matrix } };
}

/** An entry for each term, where one stood for many. Throws if they are too many. */
export function spelledOut(problem: TermList): TermList {
  const { terms, copies = 1 } = problem;
  if (copies === 1) return problem;
  if (!(Number.isInteger(copies) && copies >= 1 && copies <= MAX_LISTED_TERMS)) {
    throw new Error(
      `That needs a row for each term, so their number must be a whole one from 1 to ${MAX_LISTED_TERMS}.`,
    );
  }
  const [term] = terms;
  const copy = (_: unknown, index: number) =>
    changed(term, { name: term.name && `${term.name} ${index + 1}` });
  return changed(problem, { terms: Array.from({ length: copies }, copy), copies: undefined });
}

/** The problem with one more term at its end. Under a matrix, that term is uncorrelated. */
export function withNewTerm(problem: TermList, term: StatedTerm): TermList {
  const listed = spelledOut(problem);
  if (listed.terms.length >= MAX_LISTED_TERMS)
    throw new Error(`A sum can have at most ${MAX_LISTED_TERMS} terms that differ.`);
  return withTerms(listed, [...listed.terms, term], [...listed.terms.keys(), -1]);
}
