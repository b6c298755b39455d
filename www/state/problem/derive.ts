// From a problem to its model, and from a bare model to the problem that states it by μ and σ.

import { MAX_LISTED_TERMS, type Model, termCount } from "../model.ts";
import { tidy } from "../text.ts";
import { matrixFrom, onScale } from "./correlations.ts";
import { OCCURRENCES, occurrenceOf } from "./counts.ts";
import { modelFault, TermFault, termFault } from "./faults.ts";
import { headingsOf, parametersOf, weightHeading } from "./forms.ts";
import { modelOfPath } from "./path-model.ts";
import {
  changed,
  type Dependence,
  isCorrelated,
  POLICY_FIELDS,
  type Problem,
  type StatedTerm,
  sizeOf,
  type TermList,
} from "./problem.ts";

/** One value, if all are alike. */
function compact<T>(values: T[]): T | T[] {
  const first = JSON.stringify(values[0]);
  return values.every((value) => JSON.stringify(value) === first) ? values[0] : values;
}

/** μ and σ of one term, all of whose boxes must be filled in. */
function checkedParameters(problem: TermList, index: number): { mu: number; sigma: number } {
  const term = problem.terms[index];
  const occurs = occurrenceOf(term.count);
  const policy = POLICY_FIELDS.map((field) => term[field] ?? 0);
  const numbers = [...term.figures, term.weight ?? 1, ...policy, ...occurs.figures];
  const empty = numbers.findIndex((number) => !Number.isFinite(number));
  if (empty >= 0) {
    const captions = [
      ...headingsOf({ ...term, shownAs: undefined }),
      weightHeading(term, problem),
      ...POLICY_FIELDS,
      ...OCCURRENCES[occurs.kind].captions,
    ];
    throw new TermFault(problem, index, `${captions[empty]} needs a number`);
  }
  try {
    return parametersOf(term);
  } catch (error) {
    throw termFault(problem, index, error);
  }
}

/** The sum of the stated weights and the constant, which is what holdings are worth today. */
export function statedTotal({ terms, copies = 1, constant = 0 }: TermList): number {
  return terms.reduce((total, { weight = 1 }) => total + copies * weight, constant);
}

/** The weights as amounts, also where they were stated as shares. */
export function weightsOf(problem: TermList): number[] {
  const { terms, worth, constant = 0 } = problem;
  const weights = terms.map(({ weight = 1 }) => weight);
  if (worth === undefined) return weights;
  if (!(worth > 0)) throw new Error("the total that the holdings are shares of must be above 0");
  const allShares = statedTotal({ ...problem, constant: 0 });
  if (!(allShares > 0))
    throw new Error("the weights are shares of today’s value, so their total must be above 0");
  return weights.map((share) => tidy(((worth - constant) * share) / allShares));
}

/** A deductible of 0 is none. */
function policyFields({ terms }: TermList): Pick<Model, "deductible" | "limit"> {
  const deductible = compact(terms.map(({ deductible }) => deductible || null));
  const limit = compact(terms.map(({ limit }) => limit ?? null));
  return { ...(deductible !== null && { deductible }), ...(limit !== null && { limit }) };
}

function dependenceFields(problem: TermList): Partial<Model> {
  const { dependence: stated } = problem;
  if (!stated) return {};
  if (stated.kind === "copula") return { copula: stated.copula };
  const hasEmptyBox =
    stated.kind === "matrix"
      ? stated.matrix.some((row) => row.some(Number.isNaN))
      : !Number.isFinite(stated.rho);
  if (hasEmptyBox) throw new Error("Each correlation needs a number");
  if (!isCorrelated(stated)) return { neighbours: stated.rho };
  try {
    const ofLogs = onScale(problem, stated, "logs");
    return ofLogs.kind === "equal" ? { rho: ofLogs.rho } : { corr: ofLogs.matrix };
  } catch (error) {
    throw modelFault(problem, error);
  }
}

/**
 * The model of a problem. Throws, in the user's words, if a figure is missing or cannot be
 * converted. Whether the model as a whole is possible is left to the engine.
 */
export function deriveModel(problem: Problem): Model {
  return problem.kind === "terms" ? modelOfTerms(problem) : modelOfPath(problem);
}

function modelOfTerms(problem: TermList): Model {
  const { terms, constant = 0 } = problem;
  const parameters = terms.map((_, index) => checkedParameters(problem, index));
  if (!Number.isFinite(constant)) throw new Error("the constant needs a number");
  const weights = compact(weightsOf(problem));
  const isCounted = terms.some(({ count }) => count !== undefined);
  return {
    n: sizeOf(problem),
    mu: compact(parameters.map(({ mu }) => mu)),
    sigma: compact(parameters.map(({ sigma }) => sigma)),
    ...(weights !== 1 && { weights }),
    ...(isCounted && { count: compact(terms.map(({ count = 1 }) => count)) }),
    ...policyFields(problem),
    ...(constant !== 0 && { shift: constant }),
    ...dependenceFields(problem),
  };
}

/** The terms' names, without the empty ones at the end. */
export function namesOf(problem: Problem): string[] {
  if (problem.kind !== "terms") return [];
  const names = problem.terms.map(({ name = "" }) => name.trim());
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}

/** A term with no variance is taken as uncorrelated, so that any covariance can be shown and mended. */
function splitCovariance(cov: number[][]): { sigma: number[]; corr: number[][] } {
  const sigma = cov.map((row, index) => Math.sqrt(row[index]));
  const corr = matrixFrom(cov.length, (i, j) => cov[i][j] && cov[i][j] / (sigma[i] * sigma[j]));
  return { sigma, corr };
}

/** The correlations between the points of a Brownian path that have these σ. */
const brownianCorrelations = (sigma: number[]) =>
  matrixFrom(
    sigma.length,
    (i, j) => Math.min(sigma[i], sigma[j]) / Math.max(sigma[i], sigma[j]) || 0,
  );

/** A model's σ, and its matrix of correlations if it implies one. */
function spreadOf(model: Model): { sigma: number | number[]; corr?: number[][] } {
  const { sigma = 1, corr, cov, brownian } = model;
  if (cov) return splitCovariance(cov);
  return { sigma, corr: brownian && Array.isArray(sigma) ? brownianCorrelations(sigma) : corr };
}

/** The model's dependence, for a table of `length` terms. Entries that a matrix lacks are empty. */
function dependenceOfModel(
  model: Model,
  matrix: number[][] | undefined,
  length: number,
): Dependence | undefined {
  const { rho, neighbours, copula, brownian } = model;
  if (matrix) {
    const fits = [matrix, ...matrix].every((list) => list.length === length);
    const padded = () => matrixFrom(length, (i, j) => matrix[i]?.[j] ?? Number.NaN);
    return { kind: "matrix", matrix: fits ? matrix : padded() };
  }
  if (copula) return { kind: "copula", copula };
  if (neighbours !== undefined) return { kind: "neighbours", rho: neighbours };
  // Points of a path that share one σ are the same point.
  if (brownian) return { kind: "equal", rho: 1 };
  return rho === undefined ? undefined : { kind: "equal", rho };
}

/** The fields that `problemOfModel` states. A field that is added to the model fails to compile here. */
const STATED_FIELDS: Record<keyof Model, true> = {
  n: true,
  mu: true,
  sigma: true,
  weights: true,
  count: true,
  deductible: true,
  limit: true,
  shift: true,
  rho: true,
  neighbours: true,
  corr: true,
  cov: true,
  brownian: true,
  copula: true,
};

/** The problem that states a model by μ and σ. It has one entry for all terms if they are alike. */
export function problemOfModel(model: Model, names: readonly string[] = []): TermList {
  const stranger = Object.keys(model).find((field) => !(field in STATED_FIELDS));
  if (stranger) throw new Error(`a table of terms cannot state the model’s ${stranger}`);

  const { mu, weights, count, deductible, limit, shift } = model;
  const { sigma, corr } = spreadOf(model);
  const size = termCount(model);
  const lists = [mu, sigma, weights, count, deductible, limit, corr].filter(Array.isArray);
  const longest = Math.max(1, ...lists.map(({ length }) => length));
  const isListable = size <= MAX_LISTED_TERMS;
  const isOneEntry = lists.length === 0 && (names.length < 2 || !isListable);
  const length = isListable && !isOneEntry ? size : longest;

  const terms = Array.from({ length }, (_, index) => {
    const own = <T>(field: T | T[]) => (Array.isArray(field) ? field[index] : field);
    const isOnce = Array.isArray(count) && own(count) === 1;
    return changed<StatedTerm>(
      {
        name: names[index] || undefined,
        form: "mu-sigma",
        figures: [own(mu) ?? Number.NaN, own(sigma) ?? Number.NaN],
      },
      {
        weight: own(weights) === 1 ? undefined : own(weights),
        count: isOnce ? undefined : own(count),
        deductible: own(deductible) ?? undefined,
        limit: own(limit) ?? undefined,
      },
    );
  });
  return changed<TermList>(
    { kind: "terms", terms },
    {
      copies: isOneEntry && size > 1 ? size : undefined,
      constant: shift,
      dependence: dependenceOfModel(model, corr, length),
    },
  );
}
