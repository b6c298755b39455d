// Between a draft and a model. This runs in the worker, where the library does the mathematics.

import {
  fromSpearman,
  logCorrelation,
  type Nearest,
  nearestCorrelation,
  nearestValueCorrelation,
  splitCovariance,
  toSpearman,
  valueCorrelation,
} from "../lib/correlation.ts";
import { LognormalSum } from "../lib/sum.ts";
import { Term } from "../lib/term.ts";
import { libraryModel, MAX_LISTED_TERMS, type Model, termCount } from "../state/model.ts";
import { type Form, formOf, type Scale, stated } from "../state/slices/stated.ts";
import type { State } from "../state/state.ts";
import { isInDecibels } from "../state/units.ts";
import { countOf, OCCURRENCES, occurrenceOf } from "./counts.ts";
import { type Dependence, type Draft, type Row, SCALE_WORDS, uniformMatrix } from "./draft.ts";
import { isAboutMatrix, modelFault, RowFault, termFault } from "./faults.ts";
import { layoutOf, weightHeading } from "./forms.ts";

export type Verdict =
  | { model: Model; mean: number; sd: number }
  | { problem: string; row?: number; isRepairable?: boolean };

function termOf(draft: Draft, index: number): Term {
  const { form, figures, known } = draft.rows[index];
  const { headings, describe } = layoutOf(form);
  const empty = figures.findIndex(Number.isNaN);
  if (empty >= 0) throw new RowFault(draft, index, `${headings[empty]} needs a number`);
  try {
    return new Term(known ?? describe(...figures));
  } catch (error) {
    throw termFault(draft, index, error);
  }
}

const termsOf = (draft: Draft) => draft.rows.map((_, index) => termOf(draft, index));

function requireWeightsAndCounts(draft: Draft): void {
  for (const [index, { form, weight, occurs }] of draft.rows.entries()) {
    const captions = [weightHeading(form), ...OCCURRENCES[occurs.kind].captions];
    const empty = [weight, ...occurs.figures].findIndex(Number.isNaN);
    if (empty >= 0) throw new RowFault(draft, index, `${captions[empty]} needs a number`);
  }
}

function inForm(row: Omit<Row, "form" | "figures">, term: Term, form: Form): Row {
  const { mu, sigma } = term;
  return { ...row, form, figures: layoutOf(form).figuresOf(term), known: { mu, sigma } };
}

const sigmaOf = (draft: Draft) => termsOf(draft).map(({ sigma }) => sigma);

const isAlike = (values: unknown[]) => new Set(values.map((each) => JSON.stringify(each))).size < 2;

type Conversion = (matrix: number[][], sigma: number[]) => number[][];

/** Between correlations on each scale and those of the logarithms. */
const SCALES: Record<Scale, { toLogs: Conversion; fromLogs: Conversion }> = {
  logs: { toLogs: (matrix) => matrix, fromLogs: (matrix) => matrix },
  values: { toLogs: logCorrelation, fromLogs: valueCorrelation },
  ranks: { toLogs: fromSpearman, fromLogs: toSpearman },
};

/** The draft's correlations as a matrix, with the σ of its rows. Terms alike need only one pair. */
function asMatrix(draft: Draft): { matrix: number[][]; sigma: number[] } | undefined {
  const { dependence } = draft;
  const sigma = sigmaOf(draft);
  if (dependence.kind === "matrix") return { matrix: dependence.matrix, sigma };
  if (dependence.kind !== "equal") return undefined;
  const needed = isAlike(sigma) ? [sigma[0], sigma[0]] : sigma;
  return { matrix: uniformMatrix(needed.length, dependence.rho), sigma: needed };
}

/** One correlation for all pairs where the matrix has only that, up to rounding. */
function simplest(matrix: number[][]): Dependence {
  const rho = matrix[1]?.[0] ?? 0;
  const isEqual = matrix.every((row, i) =>
    row.every((entry, j) => i === j || Math.abs(entry - rho) < 1e-14),
  );
  return isEqual ? { kind: "equal", rho } : { kind: "matrix", matrix };
}

/** The same model, with its correlations stated on the other scale. */
export function converted(draft: Draft, of: Scale): Draft {
  const given = of === draft.of ? undefined : asMatrix(draft);
  if (!given) return { ...draft, of };
  const ofLogs = SCALES[draft.of].toLogs(given.matrix, given.sigma);
  return { ...draft, of, dependence: simplest(SCALES[of].fromLogs(ofLogs, given.sigma)) };
}

/** The same model, with some of its rows (all by default) in another form. */
export function reformed(draft: Draft, form: Form, only?: number): Draft {
  const change = (row: Row, index: number): Row => {
    if (only !== undefined && index !== only) return row;
    if (row.figures.every(Number.isNaN)) return { ...row, form };
    return inForm(row, termOf(draft, index), form);
  };
  return { ...draft, rows: draft.rows.map(change) };
}

export function draftOf(state: State): Draft {
  const { model, names } = state;
  const { forms, correlationsOf } = stated.get(state);
  const split = model.cov && splitCovariance(model.cov);
  const matrix = split?.correlation ?? model.corr;
  const fields = [model.mu ?? 0, split?.sd ?? model.sigma ?? 1, model.weights ?? 1];
  const count = termCount(model);
  const isOneRow =
    !matrix &&
    ![...fields, model.count].some(Array.isArray) &&
    (count > MAX_LISTED_TERMS || (names.length < 2 && forms.length < 2));
  const usualForm = forms.at(-1) ?? formOf(isInDecibels(state) ? "decibels" : "mu-sigma");
  const rows = Array.from({ length: isOneRow ? 1 : count }, (_, index) => {
    const [mu, sigma, weight] = fields.map((field) =>
      Array.isArray(field) ? (field[index] ?? Number.NaN) : field,
    );
    const occurs = occurrenceOf(Array.isArray(model.count) ? model.count[index] : model.count);
    const row = { name: names[index] ?? "", weight, occurs };
    try {
      return inForm(row, new Term({ mu, sigma }), forms[index] ?? usualForm);
    } catch {
      // An impossible term is shown as it is, so that it can be mended.
      return { ...row, form: formOf("mu-sigma"), figures: [mu, sigma] } satisfies Row;
    }
  });
  let dependence: Dependence = model.rho
    ? { kind: "equal", rho: model.rho }
    : { kind: "independent" };
  if (matrix)
    dependence = {
      kind: "matrix",
      matrix: rows.map((_, i) => rows.map((_, j) => matrix[i]?.[j] ?? Number.NaN)),
    };
  if (model.neighbours !== undefined) dependence = { kind: "neighbours", rho: model.neighbours };
  if (model.copula) dependence = { kind: "copula", copula: model.copula };
  const draft: Draft = {
    rows,
    copies: isOneRow ? count : 1,
    shift: model.shift ?? 0,
    dependence,
    of: "logs",
  };
  try {
    return converted(draft, correlationsOf);
  } catch {
    return draft;
  }
}

/** A covariance of the logarithms sets each σ and keeps μ; one of the values sets each sd and keeps the mean. */
export function withCovariance(draft: Draft, covariance: number[][], of: "logs" | "values"): Draft {
  const { sd, correlation } = splitCovariance(covariance);
  const rows = termsOf(draft).map(({ mu, mean }, index) => {
    const term = new Term(of === "logs" ? { mu, sigma: sd[index] } : { mean, sd: sd[index] });
    return inForm(draft.rows[index], term, draft.rows[index].form);
  });
  return { ...draft, rows, of, dependence: { kind: "matrix", matrix: correlation } };
}

function dependenceFields(draft: Draft): Pick<Model, "rho" | "neighbours" | "corr" | "copula"> {
  const { dependence } = converted(draft, "logs");
  if (dependence.kind === "equal") return { rho: dependence.rho };
  if (dependence.kind === "neighbours") return { neighbours: dependence.rho };
  if (dependence.kind === "matrix") return { corr: dependence.matrix };
  return dependence.kind === "copula" ? { copula: dependence.copula } : {};
}

function emptyCorrelation({ dependence }: Draft): boolean {
  if ("rho" in dependence) return Number.isNaN(dependence.rho);
  return dependence.kind === "matrix" && dependence.matrix.some((row) => row.some(Number.isNaN));
}

function independentModel(draft: Draft): Model {
  const compact = <T>(values: T[]) => (isAlike(values) ? values[0] : values);
  const terms = termsOf(draft);
  requireWeightsAndCounts(draft);
  const weights = compact(draft.rows.map(({ weight }) => weight));
  const count = compact(draft.rows.map(({ occurs }) => countOf(occurs)));
  return {
    n: draft.rows.length * draft.copies,
    mu: compact(terms.map(({ mu }) => mu)),
    sigma: compact(terms.map(({ sigma }) => sigma)),
    ...(weights !== 1 && { weights }),
    ...(count !== 1 && { count }),
    ...(draft.shift !== 0 && { shift: draft.shift }),
  };
}

/** The model that a draft describes, or what stands in its way. */
export function judge(draft: Draft): Verdict {
  try {
    const independent = independentModel(draft);
    if (emptyCorrelation(draft)) return { problem: "Each correlation needs a number" };
    const model = { ...independent, ...dependenceFields(draft) };
    const sum = new LognormalSum(libraryModel(model));
    sum.free();
    return { model, mean: sum.mean, sd: Math.sqrt(sum.variance) };
  } catch (error) {
    const fault = modelFault(draft, error);
    if (draft.dependence.kind === "matrix" && isAboutMatrix(error)) {
      const problem = `These correlations of ${SCALE_WORDS[draft.of]} are impossible: ${fault.message}`;
      return { problem, isRepairable: true };
    }
    return { problem: fault.message, row: fault instanceof RowFault ? fault.row : undefined };
  }
}

/** Nearness is always measured between the correlations of the logarithms. */
export function repair(draft: Draft): Nearest {
  const { matrix = [], sigma = [] } = asMatrix(draft) ?? {};
  if (draft.of === "values") return nearestValueCorrelation(matrix, sigma);
  const { toLogs, fromLogs } = SCALES[draft.of];
  const nearest = nearestCorrelation(toLogs(matrix, sigma));
  const values = fromLogs(nearest.values, sigma);
  const changes = nearest.changes.map(({ row, column }) => ({
    row,
    column,
    from: matrix[row][column],
    to: values[row][column],
  }));
  return { values, changes };
}

/** Runs one of the above for the page, with the terms' names in any error. */
export function run({ name, inputs }: { name: keyof Conversions; inputs: unknown[] }): unknown {
  try {
    return (CONVERSIONS[name] as (...inputs: unknown[]) => unknown)(...inputs);
  } catch (error) {
    throw name === "draftOf" ? error : modelFault(inputs[0] as Draft, error);
  }
}

const CONVERSIONS = { draftOf, reformed, converted, withCovariance, judge, repair };

export type Conversions = typeof CONVERSIONS;
