// The changes that the model's controls make, whichever way the model is written.

import {
  type COPULA_FAMILIES,
  lowestRho,
  MAX_LISTED_TERMS,
  type Model,
  readModel,
  termCount,
} from "../state/model.ts";
import type { Binding, State } from "../state/state.ts";
import { tidy } from "../state/text.ts";

export type Parameter = "mu" | "sigma";

export type Dependence = "rho" | "neighbours" | "matrix" | (typeof COPULA_FAMILIES)[number];

const mean = (values: number[]) =>
  values.reduce((total, value) => total + value, 0) / values.length;

/** Checks only what changes, since the rest may hold a large matrix. `undefined` removes a field. */
export function changeModel(state: State, changes: Partial<Model>): State {
  readModel({ mu: 0, ...changes }, "the model");
  const fields = Object.entries({ ...state.model, ...changes }).filter(
    ([, value]) => value !== undefined,
  );
  return { ...state, model: Object.fromEntries(fields) as Model };
}

/** One value if the terms share it, or else one for each term. */
export function valuesOf(model: Model, parameter: Parameter): number[] {
  if (parameter === "sigma" && model.cov)
    return model.cov.map((row, index) => Math.sqrt(row[index]));
  return [model[parameter] ?? 0].flat();
}

export const areUnequal = (values: number[]) => values.some((value) => value !== values[0]);

/** A covariance matrix is split into σ and correlations, so that they survive a σ of zero. */
function withoutCovariance(state: State): State {
  const { cov } = state.model;
  if (!cov) return state;
  const sigma = valuesOf(state.model, "sigma");
  const corr = cov.map((row, i) =>
    row.map((entry, j) => (i === j ? 1 : entry && entry / (sigma[i] * sigma[j]))),
  );
  return { ...state, model: { ...changeModel(state, { cov: undefined, sigma }).model, corr } };
}

function setValues(state: State, parameter: Parameter, value: number | number[]): State {
  const base = parameter === "sigma" ? withoutCovariance(state) : state;
  return changeModel(base, { n: termCount(state.model), [parameter]: value });
}

/** All the terms at once. Unequal μ keep their differences, and unequal σ their ratios. */
export function allTerms(parameter: Parameter): Binding<number> {
  return {
    get: ({ model }) => tidy(mean(valuesOf(model, parameter))),
    set(state, value) {
      const values = valuesOf(state.model, parameter);
      if (!areUnequal(values)) return setValues(state, parameter, value);
      const average = mean(values);
      const moved = (old: number) =>
        tidy(parameter === "mu" ? old + (value - average) : old * (value / average));
      return setValues(state, parameter, values.map(moved));
    },
  };
}

export function oneTerm(parameter: Parameter, index: number): Binding<number> {
  const get = (values: number[], term: number) => values[term] ?? values[0];
  return {
    get: ({ model }) => get(valuesOf(model, parameter), index),
    set(state, value) {
      const values = valuesOf(state.model, parameter);
      const length = termCount(state.model);
      return setValues(
        state,
        parameter,
        Array.from({ length }, (_, term) => (term === index ? value : get(values, term))),
      );
    },
  };
}

export function weightOf(index: number): Binding<number> {
  const get = ({ weights = 1 }: Model, term: number) =>
    Array.isArray(weights) ? weights[term] : weights;
  return {
    get: ({ model }) => get(model, index),
    set(state, value) {
      const n = termCount(state.model);
      const weights = Array.from({ length: n }, (_, term) =>
        term === index ? value : get(state.model, term),
      );
      return changeModel(state, { n, weights });
    },
  };
}

export function makeEqual(state: State): State {
  const equal = (current: State, parameter: Parameter) =>
    setValues(current, parameter, allTerms(parameter).get(current));
  return equal(equal(state, "mu"), "sigma");
}

/** New terms copy the last one, and a negative ρ rises as far as it must. A matrix fixes the count. */
export const count: Binding<number> = {
  get: ({ model }) => termCount(model),
  set(state, n) {
    const { mu, sigma, weights, count, rho, neighbours } = state.model;
    const limit = (reason: string) => {
      if (n > MAX_LISTED_TERMS)
        throw new Error(`n is ${n}, but must be at most ${MAX_LISTED_TERMS} ${reason}`);
    };
    const resize = <T>(value: T | T[] | undefined): T | T[] | undefined => {
      if (!Array.isArray(value)) return value;
      if (value.every((entry) => entry === value[0])) return value[0];
      limit("while the terms differ");
      return Array.from({ length: n }, (_, index) => value[Math.min(index, value.length - 1)]);
    };
    if (neighbours !== undefined) limit("for correlated neighbours");
    const wasValid = rho !== undefined && rho >= lowestRho(state.model);
    const resized = changeModel(state, {
      n,
      mu: resize(mu),
      sigma: resize(sigma),
      weights: resize(weights),
      count: resize(count),
      rho: wasValid ? Math.max(rho, lowestRho({ n, mu: 0 })) : rho,
    });
    return { ...resized, names: state.names.slice(0, n) };
  },
};

/** The one correlation of all pairs, or that of neighbours. */
export const rho: Binding<number> = {
  get: ({ model }) => model.neighbours ?? model.rho ?? 0,
  set: (state, value) =>
    changeModel(state, { [state.model.neighbours === undefined ? "rho" : "neighbours"]: value }),
};

export function dependenceOf({ corr, cov, copula, neighbours }: Model): Dependence {
  if (copula) return copula.family;
  if (corr || cov) return "matrix";
  return neighbours === undefined ? "rho" : "neighbours";
}

/** Replaces the dependence by one of this kind. `strength` is its ρ, or a copula's Kendall's τ. */
export function setDependence(
  state: State,
  kind: Exclude<Dependence, "matrix">,
  strength: number,
): State {
  const n = termCount(state.model);
  const isCopula = kind !== "rho" && kind !== "neighbours";
  const changed = changeModel(withoutCovariance(state), {
    n,
    corr: undefined,
    rho: kind === "rho" ? Math.max(strength, lowestRho(state.model)) : undefined,
    neighbours: kind === "neighbours" ? strength : undefined,
    copula: isCopula ? { family: kind, tau: strength } : undefined,
  });
  // Neighbours have a limit on n.
  return kind === "neighbours" ? count.set(changed, n) : changed;
}
