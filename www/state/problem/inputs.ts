// The user's own inputs, one number each: what sliders move, and what a tornado varies.

import type { Binding } from "../state.ts";
import { shownProblem, withProblem } from "./current.ts";
import { type LabelledPlace, type Movement, movementOf } from "./measures.ts";
import { averageEntries, planEntries } from "./paths.ts";
import type { Problem } from "./problem.ts";
import { termListEntries } from "./term-inputs.ts";

type Entry = LabelledPlace<Problem>;

export type Input = Pick<Entry, "id" | "label" | "caption" | "term" | "isAssumed" | "value"> &
  Movement;

interface Catalogue {
  inputs: Input[];
  /** All that can be set, whether it is listed or not. */
  entries: Map<string, Entry>;
}

function entriesOf(problem: Problem): { listed: Entry[]; all: Entry[] } {
  if (problem.kind === "terms") return termListEntries(problem);
  const all = problem.kind === "plan" ? planEntries(problem) : averageEntries(problem);
  return { listed: all, all };
}

const catalogues = new WeakMap<Problem, Catalogue>();

function catalogueOf(problem: Problem): Catalogue {
  const known = catalogues.get(problem);
  if (known) return known;
  const { listed, all } = entriesOf(problem);
  const inputs = listed.map(({ id, label, caption, term, isAssumed, value, measure, limits }) => ({
    ...{ id, label, caption, term, isAssumed, value },
    ...movementOf(measure, value, limits),
  }));
  const catalogue = { inputs, entries: new Map(all.map((entry) => [entry.id, entry])) };
  catalogues.set(problem, catalogue);
  return catalogue;
}

/** The problem's inputs. A figure that all its terms share is one input. */
export const inputsOf = (problem: Problem): Input[] => catalogueOf(problem).inputs;

/** The problem with another value for one input. `deriveModel` says whether that is possible. */
export function withInput(problem: Problem, id: string, value: number): Problem {
  const entry = catalogueOf(problem).entries.get(id);
  if (!entry) throw new Error(`the sum has no input “${id}”`);
  return entry.value === value ? problem : entry.set(problem, value);
}

/** Ties a control to an input, whose value is NaN while the problem has no such input. */
export function inputBinding(id: string): Binding<number> {
  return {
    get: (state) => catalogueOf(shownProblem(state)).entries.get(id)?.value ?? Number.NaN,
    set: (state, value) => withProblem(state, withInput(shownProblem(state), id, value)),
  };
}
