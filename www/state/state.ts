// The whole state of the page. It is immutable, plain JSON: a change makes a new one.

import type { Model } from "./model.ts";
import type { Problem, SetAside } from "./problem/problem.ts";

/** Of links and saved files. A later release must go on reading every earlier version. */
export const FORMAT_VERSION = 3;

export const VIEW_TITLES = {
  compare: "Compare",
  convergence: "Convergence",
  reference: "Lognormal reference",
  tilting: "Tilting",
  tails: "Tails",
  answers: "Answers",
  data: "Data",
} as const;

export type ViewId = keyof typeof VIEW_TITLES;

export const VIEW_IDS = Object.keys(VIEW_TITLES) as ViewId[];

export interface State {
  readonly view: ViewId;
  /**
   * The sum as the user stated it, from which `model` and `names` are derived. It is left out if
   * those two say all there is to say. Read and change it through problem/current.ts.
   */
  readonly problem?: Problem;
  /** Links and saved files leave this out. */
  readonly setAside?: SetAside;
  readonly model: Model;
  /** The terms' names; those past the end of the list have none. */
  readonly names: readonly string[];
  /** Everything else, by the name of its `Slice`, through which it is read and changed. */
  readonly slices: Readonly<Record<string, object>>;
}

export const initialState: State = {
  view: "compare",
  model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
  names: [],
  slices: {},
};

/** Ties a control to one value of the state. `set` throws if the value is not allowed. */
export interface Binding<T> {
  get(state: State): T;
  set(state: State, value: T): State;
}
