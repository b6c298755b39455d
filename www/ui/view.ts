// What the shell asks of a view, and what it offers. A view is a folder of www/views/:
//
//   view.ts      default export: a `View`. Loaded when the view is first opened.
//   compute.ts   default export: (state, context) => result, or a generator of `Steps`. Runs in
//                the workers, twice for each new model: see compute/context.ts.
//   formulas.ts  exports `formulas`. Loaded when they are first asked for.
//   presets.ts   exports `presets`, if it has any.
//
// Its part of the state is a file of state/slices/, listed in the index there.

import type { Range } from "../compute/protocol.ts";
import type { TaskOptions } from "../compute/task-queue.ts";
import type { State } from "../state/state.ts";
import type { Child } from "./dom.ts";

export interface Formula {
  /** Says in words what the formula is. */
  text: string;
  /** It may break into lines at each `\qquad`. */
  tex: string;
  /** The meaning of each symbol that no earlier formula of the view has defined, by its TeX. */
  symbols?: Record<string, string>;
}

export interface View<Result = unknown> {
  /** A sentence or two on what the view shows. */
  intro: string;
  /** Set to put the controls of the shared model away. */
  ownModel?: boolean;
  /** The parts of its slice whose change is slow to compute, and so deserves a quick pass first. */
  costly?(state: State): unknown;
  /** Called once. The elements are kept, off the page, while another view is on show. */
  mount(page: Page): Mounted<Result>;
}

/** What presentation mode shows at one time, and what can be embedded. */
export interface Screen {
  title: string;
  /** The ids of elements of the stage. */
  parts: string[];
  /** The names or keys of the only controls to show with them. */
  sliders?: string[] | null;
}

export interface Mounted<Result> {
  /** For the side panel, under the model's controls. */
  controls: Child[];
  stage: Child[];
  /** A figure or a table that is on none of these makes a screen of its own. */
  screens?: Screen[];
  /** Shows a result, with the state that it was computed from. `isFinal` is false for a rough one. */
  show(result: Result, state: State, isFinal: boolean): void;
  /** Told why a result could not be computed. The page itself shows the message. */
  fail?(message: string): void;
}

export interface Page {
  readonly state: State;
  /** Whether a gesture is under way. Axes hold still, and the history waits for its end. */
  readonly isHeld: boolean;
  update(change: (state: State) => State): void;
  /** Puts a state from elsewhere, such as a saved file, in place of the current one. */
  replace(state: State): void;
  /**
   * Calls `listener` after `replace`, a link, Back or Forward, also while the view is not on show.
   * Messages about what was there before should go then.
   */
  onReplace(listener: () => void): void;
  /** Waits until the view is loaded, and its final result is drawn. */
  settled(): Promise<void>;
  /**
   * Shows each state in turn, outside the history, and then the current one again. `look` is called
   * when the result is final, with the reason for its failure or "". An abort ends the tour early.
   */
  tour(
    states: State[],
    look: (index: number, failure: string) => void,
    signal: AbortSignal,
  ): Promise<void>;
  /** Starts a gesture, and returns the function that ends it. */
  hold(): () => void;
  /** Calls `listener` now, and while the view is on show, after each change and each gesture. */
  watch(listener: (state: State) => void): void;
  /** Runs the default export of <layer>/tasks/<task>.ts, as (argument, context), off the main thread. */
  ask<Result>(task: string, argument?: unknown, options?: TaskOptions): Promise<Result>;
  /** Inputs that are too large for the address, such as a data set. They outlive a worker. */
  readonly attachments: ReadonlyMap<string, unknown>;
  /** Sets one of them, and computes the view again. */
  attach(name: string, value: unknown): void;
  /** Where figures tell the worker which x range they show: see `Context.window`. */
  readonly windows: Map<string, () => Range | undefined>;
}
