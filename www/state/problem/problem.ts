// The problem as the user stated it: their forms, figures and correlations. The model is derived
// from it. It is plain JSON, and links and saved files hold it as it is.

import type { Count } from "../../lib/model.ts";
import { type Model, termName } from "../model.ts";

export const FORM_KINDS = [
  "mu-sigma",
  "mean-sd",
  "mean-cv",
  "quantiles",
  "gsd",
  "error-factor",
  "mean-error-factor",
  "holding",
  "decibels",
  "fixed",
] as const;

export type FormKind = (typeof FORM_KINDS)[number];

/** What the figures of some forms mean. A term keeps these through every change of form. */
export interface FormSettings {
  /** The probabilities of two percentiles. */
  p: number;
  q: number;
  /** The median times the error factor is the quantile at this level. */
  level: number;
  /** For how many years a holding is held. */
  horizon: number;
}

export const USUAL_SETTINGS: FormSettings = { p: 0.05, q: 0.95, level: 0.95, horizon: 1 };

export interface StatedTerm extends Partial<FormSettings> {
  name?: string;
  form: FormKind;
  /**
   * One for each caption of the form, as it was typed: a return of 7% is 7. In the editor, an
   * empty box is NaN.
   */
  figures: number[];
  /**
   * Another form in which the term is on show. Its own figures stay until one of those on show is
   * edited, so a change of form does not even round the model.
   */
  shownAs?: FormKind;
  /** 1 if left out. */
  weight?: number;
  /** Once if left out. */
  count?: Count;
  /** Each occurrence pays only what exceeds this. */
  deductible?: number;
  /** The most that one occurrence pays, after its deductible. */
  limit?: number;
}

export const POLICY_FIELDS = ["deductible", "limit"] as const;

export const hasPolicy = (term: StatedTerm) =>
  POLICY_FIELDS.some((field) => term[field] !== undefined);

export const SCALE_WORDS = {
  logs: "the logarithms",
  values: "the values",
  ranks: "the ranks (Spearman)",
};

/** What correlations are of. */
export type Scale = keyof typeof SCALE_WORDS;

export type Correlations = (
  | { kind: "equal"; rho: number }
  | { kind: "matrix"; matrix: number[][] }
) & {
  /** The logarithms, if left out. */
  of?: Scale;
  /** Another scale on which they are on show, like a term's `shownAs`. */
  shownOf?: Scale;
};

export type Dependence =
  | Correlations
  /** The correlations of the logarithms are ρ^|i−j|. */
  | { kind: "neighbours"; rho: number }
  | { kind: "copula"; copula: NonNullable<Model["copula"]> };

/** A sum that is stated term by term. */
export interface TermList {
  kind: "terms";
  terms: StatedTerm[];
  /** How many terms a single entry of `terms` stands for; 1 if left out. */
  copies?: number;
  /** Added to the sum. It is never in dB. */
  constant?: number;
  /** The terms are independent if it is left out. */
  dependence?: Dependence;
  /** Whether each weight is what its term is worth today, so that low values of the sum are bad. */
  holdings?: boolean;
  /** What holdings are worth in all, if their weights are only their shares of that. */
  worth?: number;
}

export const MOST_STAGES = 20;

export const STAGE_KINDS = ["deposit", "withdrawal"] as const;

/** Some years of a plan, in each period of which an amount is paid in or taken out. */
export interface StatedStage {
  kind: (typeof STAGE_KINDS)[number];
  years: number;
  /** Never negative. */
  amount: number;
  /** By how many percent the amount rises after each whole year. */
  growth: number;
}

/** What a savings plan is worth at its end. The return and the volatility are in percent a year. */
export interface StatedPlan {
  kind: "plan";
  start: number;
  expectedReturn: number;
  volatility: number;
  /** How many payments there are in a year. */
  perYear: number;
  stages: StatedStage[];
}

/** The mean of an asset's prices. The rate, the yield and the volatility are in percent a year. */
export interface StatedAverage {
  kind: "average";
  spot: number;
  rate: number;
  dividendYield: number;
  volatility: number;
  /** In years. */
  maturity: number;
  /** How many prices are averaged. They are evenly spaced, and the last is at maturity. */
  dates: number;
}

/** A sum whose terms are points of one Brownian path. */
export type Path = StatedPlan | StatedAverage;

/** Each kind has a reader in read-problem.ts, a model in derive.ts, and inputs in inputs.ts. */
export type Problem = TermList | Path;

/** What the panel's controls have put aside, to bring it back when they are moved back. */
export interface SetAside {
  /** The terms that a lower n has cut off, in their order. */
  terms?: StatedTerm[];
  /** Each kind of dependence as it was when it was left, by its name in the menu. `null` is none. */
  dependences?: Partial<Record<string, Dependence | null>>;
  /** A negative ρ that a higher n has made impossible. */
  rho?: number;
}

export const isCorrelated = (dependence?: Dependence): dependence is Correlations =>
  dependence?.kind === "equal" || dependence?.kind === "matrix";

export const sizeOf = ({ terms, copies = 1 }: TermList) => terms.length * copies;

export const nameOf = ({ terms }: TermList, index: number) =>
  terms[index]?.name || termName([], index);

export const matrixOf = (problem: Problem) =>
  problem.kind === "terms" && problem.dependence?.kind === "matrix"
    ? problem.dependence.matrix
    : undefined;

/** A copy with these changes. One to `undefined` removes its field, as JSON would. */
export function changed<T extends object>(original: T, changes: Partial<T>): T {
  const fields = Object.entries({ ...original, ...changes });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as T;
}

/** Whether two values of JSON are equal, whatever the order of their fields. */
export function areSame(first: unknown, second: unknown): boolean {
  if (first === second || Object.is(first, second)) return true;
  if (typeof first !== "object" || typeof second !== "object" || !first || !second) return false;
  const keys = Object.keys({ ...first, ...second });
  return keys.every((key) => areSame(Reflect.get(first, key), Reflect.get(second, key)));
}
