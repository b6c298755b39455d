// The library's errors in the user's words: terms by name, and figures by their headings.

import type { InputError } from "../../lib/runtime/errors.ts";
import { messageOf } from "../text.ts";
import { OCCURRENCES, occurrenceOf } from "./counts.ts";
import { FORMS, headingsOf, settingsOf } from "./forms.ts";
import { nameOf, type Problem, SCALE_WORDS, type TermList } from "./problem.ts";

/** A fault in one of the terms. */
export class TermFault extends Error {
  readonly index: number;

  constructor(problem: TermList, index: number, cause: string) {
    super(`${nameOf(problem, index)}: ${cause}`);
    this.index = index;
  }
}

/** Correlations that no terms can have, for which there may be a nearest valid matrix. */
export class ImpossibleCorrelations extends Error {}

const subjectOf = (error: unknown): Partial<InputError> => (error instanceof Error ? error : {});

/** Fields that the page shows on another scale than the library's, or under another name. */
const FIELD_WORDS: Record<string, string> = {
  expectedReturn: "the return, as a fraction,",
  volatility: "the volatility, as a fraction,",
  horizon: "the horizon, in years,",
  level: "the level, as a fraction,",
  mu: "μ",
  sigma: "σ",
  weights: "the weight",
  deductible: "the deductible",
  limit: "the limit",
  n: "the number of terms",
  shift: "the constant",
  rho: "the correlation",
  ρ: "the correlation",
};

/** For each field that the library refuses beside some dependence: why. */
const CLASHES: Record<string, string | undefined> = {
  count: "Counted terms must be independent, or share one correlation of 0 or more",
  deductible: "Terms with a deductible must be independent",
  limit: "Terms with a limit must be independent",
};

/** The error that the library gave for the figures of one term. */
export function termFault(problem: TermList, index: number, error: unknown): TermFault {
  const { field = "", index: place, detail } = subjectOf(error);
  const term = { ...problem.terms[index], shownAs: undefined };
  const empty = term.figures.findIndex(Number.isNaN);
  if (empty >= 0) return new TermFault(problem, index, `${headingsOf(term)[empty]} needs a number`);
  const { p, q } = settingsOf(term);
  if (field === "quantiles" && !(p > 0 && p < q && q < 1))
    return new TermFault(problem, index, "the two percentiles must rise, between 0% and 100%");
  const words =
    FIELD_WORDS[field] ?? headingsOf(term)[place ?? FORMS[term.form].fields.indexOf(field)];
  return new TermFault(problem, index, words && detail ? `${words} ${detail}` : messageOf(error));
}

function matrixFault(problem: TermList, { index, column, detail }: Partial<InputError>): Error {
  const { dependence } = problem;
  const cause =
    index === undefined || column === undefined
      ? "together they would give some combination of the terms a negative variance"
      : `the correlation of ${nameOf(problem, column)} and ${nameOf(problem, index)} ${detail}`;
  if (dependence?.kind !== "matrix") return new Error(cause);
  const scale = SCALE_WORDS[dependence.of ?? "logs"];
  return new ImpossibleCorrelations(`These correlations of ${scale} are impossible: ${cause}`);
}

/** The error that the library gave for a whole model or matrix. */
export function modelFault(problem: Problem, error: unknown): Error {
  const subject = subjectOf(error);
  const { field, index, detail } = subject;
  if (problem.kind !== "terms" || field === undefined || detail === undefined)
    return error instanceof Error ? error : new Error(messageOf(error));
  if (field === "corr" || field === "matrix") return matrixFault(problem, subject);
  const clash = detail.startsWith("is given") && CLASHES[field];
  if (clash) return new Error(clash);
  if (field.startsWith("count")) {
    const { captions } = OCCURRENCES[occurrenceOf(problem.terms[index ?? 0].count).kind];
    const words = captions.length === 1 ? captions[0] : "a figure of the count";
    return new TermFault(problem, index ?? 0, `${words} ${detail}`);
  }
  const cause = `${FIELD_WORDS[field] ?? field} ${detail}`;
  return index === undefined ? new Error(cause) : new TermFault(problem, index, cause);
}
