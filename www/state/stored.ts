// The state as versioned JSON: what a link spells out, and what a saved file holds.

import * as read from "../lib/runtime/read.ts";
import { MAX_LISTED_TERMS, readModel } from "./model.ts";
import { withProblem } from "./problem/current.ts";
import { withEarlierForms } from "./problem/migration.ts";
import { matrixOf } from "./problem/problem.ts";
import { readProblem } from "./problem/read-problem.ts";
import { settings } from "./settings.ts";
import { answers } from "./slices/answers.ts";
import { SLICES } from "./slices/index.ts";
import { FORMAT_VERSION, initialState, type State, VIEW_IDS } from "./state.ts";
import { units } from "./units.ts";

/** The version is last, so that a link which was cut short is known by its lack of one. */
function stored(state: State, slices: [string, object | undefined][]): Record<string, unknown> {
  const { view, problem, model, names } = state;
  return {
    view,
    ...(problem ? { problem } : { model, ...(names.length > 0 && { names }) }),
    ...Object.fromEntries(slices.filter(([, values]) => values)),
    v: FORMAT_VERSION,
  };
}

/** The matrix that the stored form holds, if any, which may be most of its size. */
export const storedMatrix = ({ problem, model }: State) =>
  problem ? matrixOf(problem) : (model.corr ?? model.cov);

/** With every value written out, for a saved file. */
export function toStored(state: State): Record<string, unknown> {
  return stored(
    state,
    SLICES.map((slice) => [slice.name, slice.get(state)]),
  );
}

/** Without the values that are as they came, for a link. */
export function toBrief(state: State): Record<string, unknown> {
  return stored(
    state,
    SLICES.map((slice) => [slice.name, slice.changes(slice.get(state))]),
  );
}

const readFields = read.record(
  {
    view: read.choice(VIEW_IDS),
    problem: readProblem,
    model: readModel,
    names: read.list(read.text, MAX_LISTED_TERMS),
    // The forms of versions 1 and 2.
    stated: (value: unknown) => value,
    // Each slice reads its own part, once the version is known.
    ...Object.fromEntries(SLICES.map(({ name }) => [name, (value: unknown) => value])),
    v: read.number,
  },
  ["view"],
);

function readVersion(version: unknown): number {
  if (version === undefined)
    throw new Error("it has no format version, so it may have been cut short");
  if (version === 1 || version === 2 || version === FORMAT_VERSION) return version;
  throw read.invalid(
    "its format version",
    version,
    `1, 2 or ${FORMAT_VERSION}: it may be from a later release`,
  );
}

/** Settings that an earlier version implied by others. */
function withEarlierMeanings(state: State, version: number): State {
  // Version 1 has no unit: its decibels are an axis of the Answers view.
  const isInDecibels = version === 1 && answers.get(state).axis === "decibels";
  const inUnit = isInDecibels ? units.set(state, { unit: "decibels" }) : state;
  // Up to version 2, Convergence always showed the paper's references.
  const showsPaper = version < 3 && state.view === "convergence";
  return showsPaper ? settings.set(inUnit, { automatic: "paper" }) : inUnit;
}

/** Checks untrusted JSON, and throws an error that says what is wrong with it. */
export function fromStored(content: unknown): State {
  const version = readVersion((content as { v?: unknown } | null)?.v);
  const { view, problem, model, names, stated, ...parts } = readFields(content, "the state");
  if (problem && (model || names || stated !== undefined))
    throw new Error("it has both a problem and a model, but may have only one");
  const slices: Record<string, object> = {};
  for (const slice of SLICES) {
    const { [slice.name]: part = {} } = parts as Record<string, unknown>;
    const values = slice.read(part, version);
    if (slice.changes(values)) slices[slice.name] = values;
  }
  const given = problem
    ? withProblem({ ...initialState, view, slices }, problem)
    : { view, model: model ?? readModel(model, "model"), names: names ?? [], slices };
  const state = stated === undefined ? given : withEarlierForms(given, stated);
  return withEarlierMeanings(state, version);
}
