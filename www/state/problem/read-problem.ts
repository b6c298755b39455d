// The reader of a problem in a link or a saved file.

import type { Count } from "../../lib/model.ts";
import * as read from "../../lib/runtime/read.ts";
import { MAX_LISTED_TERMS, PLAIN_MODEL_FIELDS } from "../model.ts";
import { between, exactly, finite, positive } from "../readers.ts";
import { FORMS } from "./forms.ts";
import {
  type Dependence,
  FORM_KINDS,
  MOST_STAGES,
  matrixOf,
  type Problem,
  SCALE_WORDS,
  type Scale,
  STAGE_KINDS,
  type StatedAverage,
  type StatedPlan,
  type StatedStage,
  type StatedTerm,
  type TermList,
} from "./problem.ts";

/** A reader for each field of `T`, so that a field without one fails to compile. */
type Readers<T> = { [Key in keyof T]-?: read.Reader<NonNullable<T[Key]>> };

const { n, rho, corr, copula, count } = PLAIN_MODEL_FIELDS;

const readOneCount: read.Reader<Count> = (value, name) => {
  if (read.isList(value)) throw read.invalid(name, value, "one count");
  return count(value, name) as Count;
};

const readTerm = read.record(
  {
    name: read.text,
    form: read.choice(FORM_KINDS),
    figures: read.list(finite, 2),
    shownAs: read.choice(FORM_KINDS),
    p: between(0, 1),
    q: between(0, 1),
    level: between(0, 1),
    horizon: positive,
    weight: finite,
    count: readOneCount,
    deductible: finite,
    limit: finite,
  } satisfies Readers<StatedTerm>,
  ["form", "figures"],
);

export const readScale = read.choice(Object.keys(SCALE_WORDS) as Scale[]);

const scales = { of: readScale, shownOf: readScale };

/** Reads an object with the reader that its `kind` names. */
function byKind<T extends { kind: string }>(
  readers: Record<T["kind"], read.Reader<object>>,
): read.Reader<T> {
  const readKind = read.choice(Object.keys(readers) as T["kind"][]);
  return (value, name) => {
    const kind = readKind((value as { kind?: unknown } | null)?.kind, `${name}.kind`);
    return readers[kind](value, name) as T;
  };
}

const readDependence = byKind<Dependence>({
  equal: read.record({ kind: read.text, rho, ...scales }, ["rho"]),
  matrix: read.record({ kind: read.text, matrix: corr, ...scales }, ["matrix"]),
  neighbours: read.record({ kind: read.text, rho }, ["rho"]),
  copula: read.record({ kind: read.text, copula }, ["copula"]),
});

const readTermListFields = read.record(
  {
    kind: read.choice(["terms"]),
    terms: read.list(readTerm, MAX_LISTED_TERMS),
    copies: n,
    constant: finite,
    dependence: readDependence,
    holdings: read.flag,
    worth: positive,
  } satisfies Readers<TermList>,
  ["kind", "terms"],
);

const readTermList: read.Reader<TermList> = (value, name) => {
  const problem = readTermListFields(value, name);
  const { terms, copies = 1 } = problem;
  const matrix = matrixOf(problem);
  if (terms.length === 0) throw read.invalid(`${name}.terms`, terms, "at least one term");
  for (const [index, { form, figures }] of terms.entries()) {
    const wanted = FORMS[form].fields.length;
    if (figures.length !== wanted)
      throw read.invalid(`${name}.terms[${index}].figures`, figures, `of length ${wanted}`);
  }
  if (copies > 1 && (terms.length > 1 || matrix))
    throw read.invalid(`${name}.copies`, copies, "1 beside several terms or a matrix");
  if (matrix && [matrix, ...matrix].some(({ length }) => length !== terms.length))
    throw read.invalid(`${name}.dependence.matrix`, matrix, `${terms.length} by ${terms.length}`);
  return problem;
};

const readStage = exactly({
  kind: read.choice(STAGE_KINDS),
  years: finite,
  amount: finite,
  growth: finite,
} satisfies Readers<StatedStage>);

const readPlan = exactly({
  kind: read.choice(["plan"]),
  start: finite,
  expectedReturn: finite,
  volatility: finite,
  perYear: finite,
  stages: read.list(readStage, MOST_STAGES),
} satisfies Readers<StatedPlan>);

const readAverage = exactly({
  kind: read.choice(["average"]),
  spot: finite,
  rate: finite,
  dividendYield: finite,
  volatility: finite,
  maturity: finite,
  dates: finite,
} satisfies Readers<StatedAverage>);

/** Checks untrusted JSON for its types and sizes. Its figures are judged when the model is derived. */
export const readProblem = byKind<Problem>({
  terms: readTermList,
  plan: readPlan,
  average: readAverage,
});
