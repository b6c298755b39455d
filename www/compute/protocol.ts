// The messages between the page and its workers.

import type { State } from "../state/state.ts";

export type Range = readonly [number, number];

export interface Job {
  /** A view's computation, or a task by the name of its file. */
  program: { view: string } | { task: string; argument: unknown };
  state: State;
  /** Equal for equal models, which spares the worker from comparing matrices. */
  modelId: number;
  windows: Record<string, Range>;
  quick: boolean;
  isHeld?: boolean;
}

export type Request =
  | { type: "start"; engine: WebAssembly.Module; lock: string }
  | { type: "attach"; name: string; value: unknown }
  | { type: "run"; job: Job }
  | { type: "interrupt" };

export type Outcome =
  { type: "done"; result: unknown } | { type: "failed"; message: string } | { type: "abandoned" };

export type Update = { type: "progress"; fraction: number } | { type: "partial"; result: unknown };

export type Reply = Outcome | Update | { type: "ready" } | { type: "unfit"; message: string };
