// Between a draft and a model. This runs in the worker, where the library does the mathematics.

import {
  logCorrelation,
  type Nearest,
  nearestCorrelation,
  nearestValueCorrelation,
  splitCovariance,
  valueCorrelation,
} from "../lib/correlation.ts";
import { LognormalSum } from "../lib/sum.ts";
import { Term } from "../lib/term.ts";
import { MAX_LISTED_TERMS, type Model, termCount } from "../state/model.ts";
import { type Form, formOf, stated } from "../state/slices/stated.ts";
import type { State } from "../state/state.ts";
import { messageOf } from "../state/text.ts";
import {
  type Dependence,
  type Draft,
  descriptionOf,
  headingsOf,
  nameOf,
  type Row,
  SCALE_WORDS,
  type Scale,
  uniformMatrix,
} from "./draft.ts";

/** More terms than this, all alike, are shown as one row. */
const MOST_REPEATED_ROWS = 8;

export type Verdict =
  | { model: Model; mean: number; sd: number }
  | { problem: string; row?: number; isRepairable?: boolean };

/** A fault in one row of the table. */
class RowFault extends Error {
  readonly row: number;

  constructor(draft: Draft, row: number, cause: string) {
    super(`${nameOf(draft, row)}: ${cause}`);
    this.row = row;
  }
}

function termsOf(draft: Draft): Term[] {
  return draft.rows.map((row, index) => {
    const headings = headingsOf(row.form);
    const empty = [...row.figures, row.weight].findIndex(Number.isNaN);
    if (empty >= 0)
      throw new RowFault(draft, index, `${headings[empty] ?? "the weight"} needs a number`);
    if (row.weight < 0)
      throw new RowFault(draft, index, `the weight is ${row.weight}, but must be 0 or more`);
    try {
      return new Term(row.known ?? descriptionOf(row));
    } catch (error) {
      const inUsersWords = messageOf(error)
        .replace(/quantiles\[(\d)\]\.value/, (_, which) => headings[which])
        .replace("errorFactor", "the error factor")
        .replace("sigmaDb", "sd dB");
      throw new RowFault(draft, index, inUsersWords);
    }
  });
}

function inForm(row: Omit<Row, "form" | "figures">, term: Term, form: Form): Row {
  const figures: Record<Form["kind"], () => [number, number]> = {
    "mu-sigma": () => [term.mu, term.sigma],
    "mean-sd": () => [term.mean, term.sd],
    "mean-cv": () => [term.mean, term.cv],
    quantiles: () => [term.quantile(form.p), term.quantile(form.q)],
    "error-factor": () => [term.median, term.errorFactor(form.q)],
    decibels: () => [term.muDb, term.sigmaDb],
  };
  return { ...row, form, figures: figures[form.kind](), known: { mu: term.mu, sigma: term.sigma } };
}

const sigmaOf = (draft: Draft) => termsOf(draft).map(({ sigma }) => sigma);

const isAlike = (numbers: number[]) => numbers.every((number) => number === numbers[0]);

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
  const matrix = (of === "logs" ? logCorrelation : valueCorrelation)(given.matrix, given.sigma);
  return { ...draft, of, dependence: simplest(matrix) };
}

/** The same model, with some of its rows (all by default) in another form. */
export function reformed(draft: Draft, form: Form, only?: number): Draft {
  const change = (row: Row, index: number): Row => {
    if (only !== undefined && index !== only) return row;
    if (row.figures.every(Number.isNaN)) return { ...row, form };
    const [term] = termsOf({ ...draft, rows: [{ ...row, name: nameOf(draft, index) }] });
    return inForm(row, term, form);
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
    !fields.some(Array.isArray) &&
    (count > MAX_LISTED_TERMS || (count > MOST_REPEATED_ROWS && names.length < 2));
  const rows = Array.from({ length: isOneRow ? 1 : count }, (_, index) => {
    const [mu, sigma, weight] = fields.map((field) =>
      Array.isArray(field) ? (field[index] ?? Number.NaN) : field,
    );
    const row = { name: names[index] ?? "", weight };
    try {
      return inForm(
        row,
        new Term({ mu, sigma }),
        forms[index] ?? forms.at(-1) ?? formOf("mu-sigma"),
      );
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
export function withCovariance(draft: Draft, covariance: number[][], of: Scale): Draft {
  const { sd, correlation } = splitCovariance(covariance);
  const rows = termsOf(draft).map(({ mu, mean }, index) => {
    const term = new Term(of === "logs" ? { mu, sigma: sd[index] } : { mean, sd: sd[index] });
    return inForm(draft.rows[index], term, draft.rows[index].form);
  });
  return { ...draft, rows, of, dependence: { kind: "matrix", matrix: correlation } };
}

/** Puts the terms' names in place of the indices in a message from the library. */
function named(draft: Draft, error: unknown): string {
  return messageOf(error)
    .replace(
      /^(?:matrix|corr)\[(\d+)\]\[(\d+)\]/,
      (_, i, j) => `the correlation of ${nameOf(draft, +j)} and ${nameOf(draft, +i)}`,
    )
    .replace(/^(mu|sigma|weights)\[(\d+)\]/, (_, field, i) => `${nameOf(draft, +i)}: ${field}`)
    .replace(
      /^corr is a matrix that (.*), but must be positive semidefinite$/,
      "together they would give some combination of the terms a negative variance",
    );
}

function dependenceFields(draft: Draft): Pick<Model, "rho" | "corr" | "copula"> {
  const { dependence } = converted(draft, "logs");
  if (dependence.kind === "equal") return { rho: dependence.rho };
  if (dependence.kind === "matrix") return { corr: dependence.matrix };
  return dependence.kind === "copula" ? { copula: dependence.copula } : {};
}

function emptyCorrelation({ dependence }: Draft): boolean {
  if (dependence.kind === "equal") return Number.isNaN(dependence.rho);
  return dependence.kind === "matrix" && dependence.matrix.some((row) => row.some(Number.isNaN));
}

/** The model that a draft describes, or what stands in its way. */
export function judge(draft: Draft): Verdict {
  const compact = (numbers: number[]) => (isAlike(numbers) ? numbers[0] : numbers);
  let independent: Model;
  try {
    const terms = termsOf(draft);
    const weights = compact(draft.rows.map(({ weight }) => weight));
    independent = {
      n: draft.rows.length * draft.copies,
      mu: compact(terms.map(({ mu }) => mu)),
      sigma: compact(terms.map(({ sigma }) => sigma)),
      ...(weights !== 1 && { weights }),
      ...(draft.shift !== 0 && { shift: draft.shift }),
    };
    new LognormalSum(independent).free();
    if (emptyCorrelation(draft)) return { problem: "Each correlation needs a number" };
  } catch (error) {
    return { problem: named(draft, error), row: error instanceof RowFault ? error.row : undefined };
  }
  try {
    const model = { ...independent, ...dependenceFields(draft) };
    const sum = new LognormalSum(model);
    sum.free();
    return { model, mean: sum.mean, sd: Math.sqrt(sum.variance) };
  } catch (error) {
    const isRepairable =
      draft.dependence.kind === "matrix" && /semidefinite|^matrix\[/.test(messageOf(error));
    const cause = named(draft, error);
    return {
      problem: isRepairable
        ? `These correlations of ${SCALE_WORDS[draft.of]} are impossible: ${cause}`
        : cause,
      isRepairable,
    };
  }
}

export function repair(draft: Draft): Nearest {
  const { matrix = [], sigma = [] } = asMatrix(draft) ?? {};
  return draft.of === "logs" ? nearestCorrelation(matrix) : nearestValueCorrelation(matrix, sigma);
}

/** Runs one of the above for the page, with the terms' names in any error. */
export function run({ name, inputs }: { name: keyof Conversions; inputs: unknown[] }): unknown {
  try {
    return (CONVERSIONS[name] as (...inputs: unknown[]) => unknown)(...inputs);
  } catch (error) {
    throw new Error(name === "draftOf" ? messageOf(error) : named(inputs[0] as Draft, error));
  }
}

const CONVERSIONS = { draftOf, reformed, converted, withCovariance, judge, repair };

export type Conversions = typeof CONVERSIONS;
