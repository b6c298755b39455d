// The model as the page holds it: the library's shape in plain JSON. Only its types are checked
// here. The engine judges the values, so that an impossible model can be shown and explained.

import { MODEL_FIELDS, MOST_ROWS } from "../lib/model.ts";
import * as read from "../lib/runtime/read.ts";
import { finite } from "./readers.ts";

export { COPULA_FAMILIES } from "../lib/model.ts";

/** The longest list of one value for each term. */
export const MAX_LISTED_TERMS = MOST_ROWS;

/** What the library reads, with arrays in place of typed arrays. */
type Plain<T> = T extends Float64Array ? number[] : T extends (infer Item)[] ? Plain<Item>[] : T;

/** Refuses the numbers that JSON cannot hold, and lists that are too long for the editor. */
function readPlain(value: unknown, name: string): unknown {
  if (typeof value === "number") return finite(value, name);
  if (read.isList(value)) return read.list(readPlain, MAX_LISTED_TERMS)(value, name);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, entry]) => [key, readPlain(entry, `${name}.${key}`)]),
  );
}

/** The reader of each of the library's fields, for plain JSON. */
export const PLAIN_MODEL_FIELDS = Object.fromEntries(
  Object.entries(MODEL_FIELDS).map(([key, reader]) => [
    key,
    (value: unknown, name: string) => readPlain(reader(value, name), name),
  ]),
) as { [K in keyof typeof MODEL_FIELDS]: read.Reader<Plain<ReturnType<(typeof MODEL_FIELDS)[K]>>> };

/** `neighbours` is the page's own field: a ρ that stands for the correlations ρ^|i−j|. */
export const readModel = read.record({ ...PLAIN_MODEL_FIELDS, neighbours: finite }, ["mu"]);

export type Model = ReturnType<typeof readModel>;

export function termCount(model: Model): number {
  const lists = [
    model.mu,
    model.sigma,
    model.weights,
    model.corr,
    model.cov,
    model.count,
    model.deductible,
    model.limit,
  ];
  return model.n ?? lists.find(Array.isArray)?.length ?? 1;
}

/** The model as the library takes it. Throws if its neighbours cannot be written as a matrix. */
export function libraryModel(model: Model): Omit<Model, "neighbours"> {
  const { neighbours: rho, ...rest } = model;
  if (rho === undefined) return rest;
  const n = termCount(model);
  if (Math.abs(rho) > 1) throw read.invalid("ρ", rho, "from -1 to 1");
  if (n > MOST_ROWS) throw read.invalid("n", n, `at most ${MOST_ROWS} for correlated neighbours`);
  if (rest.corr) throw new Error("the model has both neighbours and corr, but may have only one");
  const powers = Array.from({ length: n }, (_, distance) => rho ** distance);
  return { ...rest, corr: powers.map((_, i) => powers.map((_, j) => powers[Math.abs(i - j)])) };
}

export const hasNegativeWeight = ({ weights = 1 }: Model) =>
  [weights].flat().some((weight) => weight < 0);

/** Whether some term has a deductible or a limit. */
export const hasPolicies = ({ deductible, limit }: Model) =>
  [deductible, limit].flat().some(Boolean);

/** Whether it is a sum of the papers' kind, in which each term is a positive lognormal that occurs once. */
export const isPlainSum = (model: Model) =>
  model.count === undefined && !hasPolicies(model) && !hasNegativeWeight(model);

/** The least correlation that every pair of terms can share. */
export const lowestRho = (model: Model) => -1 / Math.max(1, termCount(model) - 1);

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
