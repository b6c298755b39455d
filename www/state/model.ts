// The model as the page holds it: the library's shape in plain JSON. Only its types are checked
// here. The engine judges the values, so that an impossible model can be shown and explained.

import * as read from "../lib/runtime/read.ts";
import { finite } from "./slice.ts";

export const COPULA_FAMILIES = ["clayton", "frank", "gumbel"] as const;

const MAX_TERMS = 1_000_000;

/** The longest list of one value for each term. */
export const MAX_LISTED_TERMS = 2000;

const numbers = read.list(finite, MAX_LISTED_TERMS);
const matrix = read.list(numbers, MAX_LISTED_TERMS);

const perTerm: read.Reader<number | number[]> = (value, name) =>
  Array.isArray(value) ? numbers(value, name) : finite(value, name);

export const readModel = read.record(
  {
    n: read.whole(1, MAX_TERMS),
    mu: perTerm,
    sigma: perTerm,
    rho: finite,
    corr: matrix,
    cov: matrix,
    copula: read.record({ family: read.choice(COPULA_FAMILIES), theta: finite, tau: finite }, [
      "family",
    ]),
    weights: perTerm,
    shift: finite,
  },
  ["mu"],
);

export type Model = ReturnType<typeof readModel>;

export function termCount(model: Model): number {
  const lists = [model.mu, model.sigma, model.weights, model.corr, model.cov];
  return model.n ?? lists.find(Array.isArray)?.length ?? 1;
}

/** The name of a term, counted from 0. */
export function termName(names: readonly string[], index: number): string {
  return names[index] || `Term ${index + 1}`;
}

/** Fields that are one object are not looked into, which spares a large matrix. */
export function areEqual(first: Model, second: Model): boolean {
  const fields = Object.keys({ ...first, ...second }) as (keyof Model)[];
  return fields.every(
    (key) =>
      first[key] === second[key] || JSON.stringify(first[key]) === JSON.stringify(second[key]),
  );
}
