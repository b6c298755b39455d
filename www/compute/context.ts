// What a view's compute.ts, or a task, gets to work with in the worker.

import { LognormalSum, type Options } from "../lib/sum.ts";
import { libraryModel, type Model } from "../state/model.ts";
import { problemOf } from "../state/problem/current.ts";
import { modelFault } from "../state/problem/faults.ts";
import type { Progress } from "./progress.ts";
import type { Job, Range } from "./protocol.ts";
import { affordableSamples } from "./samples.ts";

/**
 * A computation that can be left midway. Write it as a generator, and `yield` the fraction done
 * between its slow steps: there the worker reports progress, and turns to a newer request.
 */
export type Steps<Result> = Generator<number, Result, void>;

/** The first pass has to keep up with a drag. */
const QUICK_TOLERANCE = 2e-2;

interface Entry {
  key: string;
  value: unknown;
}

const entries = new Map<string, Entry>();

function remembered<T>(name: string, key: string, make: () => T): T {
  const entry = entries.get(name);
  if (entry?.key === key) return entry.value as T;
  entries.delete(name);
  (entry?.value as { free?: () => void } | null | undefined)?.free?.();
  const value = make();
  entries.set(name, { key, value });
  return value;
}

export const attachments = new Map<string, { value: unknown; version: number }>();

/** The progress of the job under way. A sum reports here, since it outlives the job that made it. */
let currentProgress: Progress | undefined;

/** When the work under way is given up, and why. */
let patience: { until: number; reason: string } | undefined;

/** Runs `work`, which throws `reason` if the engine is still at it after so many seconds. */
export function withinSeconds<T>(seconds: number, reason: string, work: () => T): T {
  const outer = patience;
  patience = outer ?? { until: performance.now() + 1000 * seconds, reason };
  try {
    return work();
  } finally {
    patience = outer;
  }
}

/** A sum whose long work moves the page's progress bar. */
export function watchedSum(model: Model, options: Options = {}): LognormalSum {
  return new LognormalSum(libraryModel(model), {
    ...options,
    onProgress(done) {
      if (patience && performance.now() > patience.until) throw new Error(patience.reason);
      currentProgress?.within(done);
    },
  });
}

export class Context {
  readonly #job: Job;
  /** Shows a result on the page while the computation goes on. */
  readonly show: (partial: unknown) => void;

  constructor(job: Job, show: (partial: unknown) => void, progress?: Progress) {
    currentProgress = progress;
    this.#job = job;
    this.show = show;
  }

  /** True in the first, rough pass. A second pass follows, with full accuracy. */
  get quick(): boolean {
    return this.#job.quick;
  }

  /** True during a gesture. The view is computed again when it ends. */
  get isHeld(): boolean {
    return this.#job.isHeld ?? false;
  }

  get model(): Model {
    return this.#job.state.model;
  }

  /** The page's model, kept with its exact law until it changes. Throws, in the user's words, if it is impossible. */
  get sum(): LognormalSum {
    const options = this.quick ? { tolerance: QUICK_TOLERANCE } : {};
    try {
      return this.memo("sum", null, () => watchedSum(this.model, options));
    } catch (error) {
      throw modelFault(problemOf(this.#job.state), error);
    }
  }

  /** How many times to draw the whole sum in this pass. */
  get samples(): number {
    return affordableSamples(this.#job.state, this.quick);
  }

  /** Keeps one value under each name, until the model or the JSON of `inputs` changes. */
  memo<T>(name: string, inputs: unknown, make: () => T): T {
    return remembered(name, JSON.stringify([this.#job.modelId, inputs]), make);
  }

  /** The x range on show, if a figure made with `resample` is zoomed or held still by a drag. */
  window(group: string): Range | undefined {
    return this.#job.windows[group];
  }

  /** What the page passed to `attach`, with a number that changes with it, for `memo`. */
  attachment<T>(name: string): { value: T | undefined; version: number } {
    const { value, version = 0 } = attachments.get(name) ?? {};
    return { value: value as T | undefined, version };
  }
}

/** `count` evenly spaced points, both ends included. */
export function grid([from, to]: Range, count: number): Float64Array {
  return Float64Array.from(
    { length: count },
    (_, index) => from + ((to - from) * index) / (count - 1),
  );
}
