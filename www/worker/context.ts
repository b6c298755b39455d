// What a view's compute.ts, or a task, gets to work with in the worker.

import { LognormalSum } from "../lib/sum.ts";
import { termCount } from "../state/model.ts";
import { settings } from "../state/settings.ts";
import type { Job, Range } from "./protocol.ts";

/**
 * A computation that can be left midway. Write it as a generator, and `yield` the fraction done
 * between its slow steps: there the worker reports progress, and turns to a newer request.
 */
export type Steps<Result> = Generator<number, Result, void>;

/** The first pass has to keep up with a drag: its tolerance, and how many terms it may draw. */
const QUICK = { tolerance: 2e-2, terms: 16_000, leastSamples: 200 };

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

export class Context {
  readonly #job: Job;
  /** Shows a result on the page while the computation goes on. */
  readonly show: (partial: unknown) => void;

  constructor(job: Job, show: (partial: unknown) => void) {
    this.#job = job;
    this.show = show;
  }

  /** True in the first, rough pass. A second pass follows, with full accuracy. */
  get quick(): boolean {
    return this.#job.quick;
  }

  /** The page's model, kept with its exact law until it changes. Throws if it is impossible. */
  get sum(): LognormalSum {
    const options = this.quick ? { tolerance: QUICK.tolerance } : {};
    return this.memo("sum", null, () => new LognormalSum(this.#job.state.model, options));
  }

  /** How many samples to draw in this pass. */
  get samples(): number {
    const { samples } = settings.get(this.#job.state);
    if (!this.quick) return samples;
    const affordable = Math.round(QUICK.terms / termCount(this.#job.state.model));
    return Math.min(samples, Math.max(affordable, QUICK.leastSamples));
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
