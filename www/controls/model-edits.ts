// The changes that the teaching views' controls make. They speak of μ, σ and the correlations of the
// logarithms, and each is carried out on the problem as it was stated.

import type { Count } from "../lib/model.ts";
import {
  type COPULA_FAMILIES,
  lowestRho,
  MAX_LISTED_TERMS,
  type Model,
  termCount,
} from "../state/model.ts";
import { matrixFrom } from "../state/problem/correlations.ts";
import { termListOf, withProblem } from "../state/problem/current.ts";
import { parametersOf, withParameter } from "../state/problem/forms.ts";
import {
  areSame,
  changed,
  isCorrelated,
  matrixOf,
  type SetAside,
  type Dependence as StatedDependence,
  type StatedTerm,
  sizeOf,
  type TermList,
} from "../state/problem/problem.ts";
import { spelledOut, withEachTerm, withTerm } from "../state/problem/terms.ts";
import type { Binding, State } from "../state/state.ts";
import { tidy } from "../state/text.ts";

export type Parameter = "mu" | "sigma";

export type Dependence = "rho" | "neighbours" | "matrix" | (typeof COPULA_FAMILIES)[number];

const mean = (values: number[]) =>
  values.reduce((total, value) => total + value, 0) / values.length;

const edit = (state: State, change: (problem: TermList) => TermList) =>
  withProblem(state, change(termListOf(state)));

function withSetAside(state: State, changes: SetAside): State {
  const setAside = changed(state.setAside ?? {}, changes);
  return changed(state, { setAside: Object.keys(setAside).length > 0 ? setAside : undefined });
}

/** Gives every term this count, or joins the terms by this copula. */
export function changeModel(
  state: State,
  changes: { count?: Count } | { copula: NonNullable<Model["copula"]> },
): State {
  if ("copula" in changes) return withDependence(state, { kind: "copula", ...changes });
  return edit(state, (problem) => withEachTerm(problem, (term) => changed(term, changes)));
}

/** One value if the terms share it, or else one for each term. */
export function valuesOf(model: Model, parameter: Parameter): number[] {
  if (parameter === "sigma" && model.cov)
    return model.cov.map((row, index) => Math.sqrt(row[index]));
  return [model[parameter] ?? 0].flat();
}

export const areUnequal = (values: number[]) => values.some((value) => value !== values[0]);

/** All the terms at once. Unequal μ keep their differences, and unequal σ their ratios. */
export function allTerms(parameter: Parameter): Binding<number> {
  return {
    get: ({ model }) => tidy(mean(valuesOf(model, parameter))),
    set(state, value) {
      const values = valuesOf(state.model, parameter);
      const [average, areAlike] = [mean(values), !areUnequal(values)];
      const moved = (old: number) =>
        tidy(parameter === "mu" ? old + (value - average) : old * (value / average));
      const move = (term: StatedTerm) =>
        withParameter(term, parameter, areAlike ? value : moved(parametersOf(term)[parameter]));
      return edit(state, (problem) => withEachTerm(problem, move));
    },
  };
}

const editTerm = (state: State, index: number, change: (term: StatedTerm) => StatedTerm) =>
  edit(state, (problem) => withTerm(spelledOut(problem), index, change));

export function oneTerm(parameter: Parameter, index: number): Binding<number> {
  return {
    get({ model }) {
      const values = valuesOf(model, parameter);
      return values[index] ?? values[0];
    },
    set: (state, value) => editTerm(state, index, (term) => withParameter(term, parameter, value)),
  };
}

export function weightOf(index: number): Binding<number> {
  return {
    get({ problem, model: { weights = 1 } }) {
      // The model holds amounts where the problem holds shares.
      if (problem?.kind === "terms") return (problem.terms[index] ?? problem.terms[0]).weight ?? 1;
      return Array.isArray(weights) ? weights[index] : weights;
    },
    set: (state, value) =>
      editTerm(state, index, (term) => changed(term, { weight: value === 1 ? undefined : value })),
  };
}

/** `size` terms like this one, as a single entry. */
const repeated = (problem: TermList, term: StatedTerm, size: number) =>
  changed(problem, { terms: [term], copies: size > 1 ? size : undefined });

const canRepeat = (problem: TermList, terms: StatedTerm[]) =>
  !matrixOf(problem) && terms.every((term) => areSame(term, terms[0]));

export function makeEqual(state: State): State {
  const [mu, sigma] = (["mu", "sigma"] as const).map((name) => allTerms(name).get(state));
  const equal = withEachTerm(termListOf(state), (term) =>
    withParameter(withParameter(term, "sigma", sigma), "mu", mu),
  );
  const isOneEntry = canRepeat(equal, equal.terms);
  const problem = isOneEntry ? repeated(equal, equal.terms[0], sizeOf(equal)) : equal;
  return withProblem(withSetAside(state, { terms: undefined }), problem);
}

type Matrix = Extract<StatedDependence, { kind: "matrix" }>;

/** The matrix for the first `size` terms. Any further terms are uncorrelated. */
const resized = (dependence: Matrix, size: number): Matrix => ({
  ...dependence,
  matrix: matrixFrom(size, (i, j) => dependence.matrix[i]?.[j] ?? 0),
});

/** If a lower n has cut `present` out of a larger matrix, that larger one. Otherwise `present` itself. */
function fullMatrix({ setAside }: State, present: Matrix): Matrix {
  const earlier = setAside?.dependences?.matrix;
  const size = present.matrix.length;
  const isCut = earlier?.kind === "matrix" && areSame(resized(earlier, size), present);
  return isCut ? earlier : present;
}

/** The dependence for `size` terms, and what has to be set aside to return to the present one. */
function resizedDependence(state: State, size: number): [StatedDependence | undefined, SetAside] {
  const { dependence } = termListOf(state);
  if (dependence?.kind === "matrix") {
    const matrix = fullMatrix(state, dependence);
    return [resized(matrix, size), { dependences: { ...state.setAside?.dependences, matrix } }];
  }
  const lowest = lowestRho(state.model);
  if (dependence?.kind !== "equal" || dependence.rho < lowest) return [dependence, {}];
  const wanted = (dependence.rho === lowest && state.setAside?.rho) || dependence.rho;
  const rho = Math.max(wanted, lowestRho({ n: size, mu: 0 }));
  return [{ ...dependence, rho }, { rho: rho === wanted ? undefined : wanted }];
}

function requireListable(size: number, reason: string): void {
  if (size > MAX_LISTED_TERMS)
    throw new Error(`n is ${size}, but must be at most ${MAX_LISTED_TERMS} ${reason}`);
}

/**
 * A lower n sets terms aside, and a higher one brings them back. Further terms copy the last one,
 * and a negative ρ rises as far as it must.
 */
export const count: Binding<number> = {
  get: ({ model }) => termCount(model),
  set(state, n) {
    if (!Number.isInteger(n) || n < 1)
      throw new Error(`n is ${n}, but must be a whole number from 1`);
    const problem = termListOf(state);
    const known = [...problem.terms, ...((!problem.copies && state.setAside?.terms) || [])];
    const isOneEntry = canRepeat(problem, known);
    if (!isOneEntry) requireListable(n, "while the terms differ");
    if (problem.dependence?.kind === "neighbours") requireListable(n, "for correlated neighbours");

    const copy = changed(known[known.length - 1], { name: undefined });
    const sized = isOneEntry
      ? repeated(problem, known[0], n)
      : { ...problem, terms: Array.from({ length: n }, (_, index) => known[index] ?? copy) };
    const terms = !isOneEntry && n < known.length ? known.slice(n) : undefined;
    const [dependence, setAside] = resizedDependence(state, n);
    return withProblem(withSetAside(state, { ...setAside, terms }), changed(sized, { dependence }));
  },
};

export function dependenceOf({ corr, cov, brownian, copula, neighbours }: Model): Dependence {
  if (copula) return copula.family;
  if (corr || cov || brownian) return "matrix";
  return neighbours === undefined ? "rho" : "neighbours";
}

/** Replaces the dependence, and sets the old one aside if the new one is of another kind. */
function withDependence(state: State, dependence?: StatedDependence): State {
  const problem = termListOf(state);
  const old = problem.dependence;
  if (dependence?.kind === "neighbours")
    requireListable(sizeOf(problem), "for correlated neighbours");
  const listed = dependence?.kind === "matrix" ? spelledOut(problem) : problem;
  const after = withProblem(
    withSetAside(state, { rho: undefined }),
    changed(listed, { dependence }),
  );
  const left = dependenceOf(state.model);
  if (left === dependenceOf(after.model)) return after;
  const kept = old?.kind === "matrix" ? fullMatrix(state, old) : (old ?? null);
  return withSetAside(after, { dependences: { ...state.setAside?.dependences, [left]: kept } });
}

/** Correlations of the logarithms stay on show on the scale that the user chose. */
function shownScale(state: State) {
  const { dependence } = termListOf(state);
  const scale = isCorrelated(dependence) ? (dependence.shownOf ?? dependence.of) : undefined;
  return scale && scale !== "logs" ? { shownOf: scale } : {};
}

/** Sets the whole matrix of the logarithms' correlations. */
export const setCorrelations = (state: State, matrix: number[][]) =>
  withDependence(state, { kind: "matrix", matrix, ...shownScale(state) });

const meanCorrelations = new WeakMap<number[][], number>();

function meanCorrelation(matrix: number[][]): number {
  const pairs = () => matrix.flatMap((row, index) => row.slice(0, index));
  const value = meanCorrelations.get(matrix) ?? (tidy(mean(pairs())) || 0);
  meanCorrelations.set(matrix, value);
  return value;
}

/** The one correlation of all pairs, or that of neighbours. A matrix gives its mean, and is replaced. */
export const rho: Binding<number> = {
  get(state) {
    const { neighbours, rho, corr, cov, brownian } = state.model;
    // A plan or an average has no slider for ρ, and may have millions of pairs.
    const isImplied = !state.problem && (cov || brownian);
    const matrix = isImplied ? matrixOf(termListOf(state)) : corr;
    return neighbours ?? rho ?? (matrix ? meanCorrelation(matrix) : 0);
  },
  set: (state, rho) =>
    withDependence(
      state,
      state.model.neighbours === undefined
        ? { kind: "equal", rho, ...shownScale(state) }
        : { kind: "neighbours", rho },
    ),
};

/** Replaces the dependence by one of this kind. `strength` is its ρ, or a copula's Kendall's τ. */
export function setDependence(
  state: State,
  kind: Exclude<Dependence, "matrix">,
  strength: number,
): State {
  if (kind === "neighbours") return withDependence(state, { kind, rho: strength });
  if (kind !== "rho") return changeModel(state, { copula: { family: kind, tau: strength } });
  return withDependence(state, { kind: "equal", rho: Math.max(strength, lowestRho(state.model)) });
}

/** Whether there is a matrix to choose, in use or set aside. */
export const hasMatrix = (state: State) =>
  dependenceOf(state.model) === "matrix" || state.setAside?.dependences?.matrix !== undefined;

/** Changes the kind of dependence. One that was used before gets its old values, and a new one `strength`. */
export function chooseDependence(state: State, kind: Dependence, strength: number): State {
  if (kind === dependenceOf(state.model)) return state;
  const earlier = state.setAside?.dependences?.[kind];
  if (earlier === null) return withDependence(state, undefined);
  if (!earlier) return kind === "matrix" ? state : setDependence(state, kind, strength);
  if (earlier.kind === "matrix")
    return withDependence(state, resized(earlier, termCount(state.model)));
  const isTooLow = earlier.kind === "equal" && earlier.rho < lowestRho(state.model);
  return isTooLow ? setDependence(state, "rho", earlier.rho) : withDependence(state, earlier);
}
