// The problem that the state holds. Every change to it goes through `withProblem` or `withModel`,
// which keep the state's model and names in step with it.

import { areEqual, type Model, readModel } from "../model.ts";
import { display } from "../settings.ts";
import { initialState, type State } from "../state.ts";
import { isInDecibels } from "../units.ts";
import { deriveModel, namesOf, problemOfModel } from "./derive.ts";
import {
  areSame,
  changed,
  matrixOf,
  type Problem,
  type StatedTerm,
  type TermList,
} from "./problem.ts";
import { readProblem } from "./read-problem.ts";
import { withEachTerm, withNewTerm } from "./terms.ts";

interface BareProblem {
  names: State["names"];
  plain: TermList;
  inDecibels?: TermList;
}

/** One object for each bare model, so that what is computed from its problem can be kept. */
const bareProblems = new WeakMap<Model, BareProblem>();

function bareProblem({ model, names }: Pick<State, "model" | "names">): BareProblem {
  const known = bareProblems.get(model);
  if (known?.names === names) return known;
  const made = { names, plain: problemOfModel(model, names) };
  bareProblems.set(model, made);
  return made;
}

/** The problem as it was stated. A state that has only a model, a bare model, is stated by μ and σ. */
export const problemOf = (state: State): Problem => state.problem ?? bareProblem(state).plain;

/** The problem as a table of terms, which for a plan or an average lists the terms of its model. */
export const termListOf = (state: State): TermList =>
  state.problem?.kind === "terms" ? state.problem : bareProblem(state).plain;

/** The problem, but a bare model's μ and σ are shown in dB while that is the unit. */
export function shownProblem(state: State): Problem {
  if (state.problem || !isInDecibels(state)) return problemOf(state);
  const bare = bareProblem(state);
  bare.inDecibels ??= withEachTerm(bare.plain, (term) => ({ ...term, shownAs: "decibels" }));
  return bare.inDecibels;
}

/** Every state must have a link that can be read. A matrix is too large to check at each change. */
function requireStorable(problem: Problem, model: Model): void {
  readModel({ ...model, corr: undefined }, "the model");
  readProblem(matrixOf(problem) ? { ...problem, dependence: undefined } : problem, "problem");
}

/** Throws, in the user's words, if the problem has no model. */
export function withProblem(state: State, problem: Problem): State {
  const derived = deriveModel(problem);
  requireStorable(problem, derived);
  const model = areEqual(derived, state.model) ? state.model : derived;
  const names = namesOf(problem);
  const isBare = problem.kind === "terms" && areSame(problem, bareProblem({ model, names }).plain);
  return changed(state, { problem: isBare ? undefined : problem, model, names });
}

/** For a problem that takes the place of another: what was set aside from the old one is forgotten. */
export const withNewProblem = (state: State, problem: Problem): State =>
  withProblem(changed(state, { setAside: undefined }), problem);

/** Replaces the problem by a bare model. */
export function withModel(state: State, model: Model, names: readonly string[] = []): State {
  return changed(state, { model, names, problem: undefined, setAside: undefined });
}

/** Whether the sum is the one that the page opens with, even if n, μ or σ have been moved since. */
export function isOpeningSum({ problem, model, names }: State): boolean {
  const { n, mu, sigma } = initialState.model;
  return !problem && names.length === 0 && areEqual({ ...model, n, mu, sigma }, initialState.model);
}

/** Whether the sum is the user's own, and not the opening one or a preset's. */
export const isOwnProblem = (state: State) =>
  !isOpeningSum(state) && display.get(state).preset === null;

/** Adds a term to the user's own table of terms. It takes the place of any other sum. */
export function addTerm(state: State, given: { name?: string; mu: number; sigma: number }): State {
  const term = changed<StatedTerm>(
    { form: "mu-sigma", figures: [given.mu, given.sigma] },
    { name: given.name || undefined },
  );
  const problem = problemOf(state);
  const isExtended = problem.kind === "terms" && isOwnProblem(state);
  return withNewProblem(
    state,
    isExtended ? withNewTerm(problem, term) : { kind: "terms", terms: [term] },
  );
}
