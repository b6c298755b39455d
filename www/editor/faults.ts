// The library's errors in the editor's words: terms by name, and figures by their headings.

import type { InputError } from "../lib/runtime/errors.ts";
import { messageOf } from "../state/text.ts";
import { OCCURRENCES } from "./counts.ts";
import { type Draft, nameOf } from "./draft.ts";
import { layoutOf } from "./forms.ts";

/** A fault in one row of the table. */
export class RowFault extends Error {
  readonly row: number;

  constructor(draft: Draft, row: number, cause: string) {
    super(`${nameOf(draft, row)}: ${cause}`);
    this.row = row;
  }
}

const subjectOf = (error: unknown): Partial<InputError> => (error instanceof Error ? error : {});

/** Fields that the editor shows on another scale than the library's, or under another name. */
const FIELD_WORDS: Record<string, string> = {
  expectedReturn: "the return, as a fraction,",
  volatility: "the volatility, as a fraction,",
  horizon: "the horizon, in years,",
  level: "the level, as a fraction,",
  weights: "the weight",
  n: "the number of terms",
  shift: "the constant",
  rho: "the correlation",
  ρ: "the correlation",
};

/** The error of the term in one row. */
export function termFault(draft: Draft, row: number, error: unknown): RowFault {
  const { field = "", index, detail } = subjectOf(error);
  const { form } = draft.rows[row];
  const { fields, headings } = layoutOf(form);
  if (field === "quantiles" && !(form.p > 0 && form.p < form.q && form.q < 1))
    return new RowFault(draft, row, "the two percentiles must rise, between 0% and 100%");
  const words = FIELD_WORDS[field] ?? headings[index ?? fields.indexOf(field)];
  return new RowFault(draft, row, words && detail ? `${words} ${detail}` : messageOf(error));
}

export function isAboutMatrix(error: unknown): boolean {
  const { field } = subjectOf(error);
  return field === "corr" || field === "matrix";
}

/** The error of a whole model or matrix. */
export function modelFault(draft: Draft, error: unknown): Error {
  const { field, index, column, detail } = subjectOf(error);
  if (field === undefined || detail === undefined)
    return error instanceof RowFault ? error : new Error(messageOf(error));
  if (isAboutMatrix(error)) {
    return new Error(
      index === undefined || column === undefined
        ? "together they would give some combination of the terms a negative variance"
        : `the correlation of ${nameOf(draft, column)} and ${nameOf(draft, index)} ${detail}`,
    );
  }
  if (field.startsWith("count")) {
    const { captions } = OCCURRENCES[draft.rows[index ?? 0].occurs.kind];
    const words = captions.length === 1 ? captions[0] : "a figure of the count";
    return new RowFault(draft, index ?? 0, `${words} ${detail}`);
  }
  const cause = `${FIELD_WORDS[field] ?? field} ${detail}`;
  return index === undefined ? new Error(cause) : new RowFault(draft, index, cause);
}
