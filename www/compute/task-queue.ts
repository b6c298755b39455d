// One-off work, such as reading a file, on a worker of its own that no slider interrupts.

import { Lane, type Supplies } from "./lane.ts";
import type { Job } from "./protocol.ts";

export interface TaskOptions {
  /** Runs on a worker of its own, and does not mark the page as busy. */
  background?: boolean;
  /** Aborting stops the task, and rejects its promise with the signal's reason. */
  signal?: AbortSignal;
  onProgress?(fraction: number): void;
}

export class TaskQueue {
  readonly #lane: Lane;
  #last: Promise<unknown> = Promise.resolve();

  constructor(supplies: Supplies) {
    this.#lane = new Lane(supplies);
  }

  run(job: Job, options: TaskOptions): Promise<unknown> {
    const result = this.#last.then(() => this.#start(job, options));
    this.#last = result.then(
      () => {},
      () => {},
    );
    return result;
  }

  #start(job: Job, { signal, onProgress }: TaskOptions): Promise<unknown> {
    signal?.throwIfAborted();
    const abort = () => this.#lane.abandon(0);
    signal?.addEventListener("abort", abort);
    return new Promise((resolve, reject) =>
      this.#lane.start({
        job,
        onUpdate: (update) => update.type === "progress" && onProgress?.(update.fraction),
        onEnd(outcome) {
          signal?.removeEventListener("abort", abort);
          if (signal?.aborted || outcome.type === "abandoned") reject(signal?.reason);
          else if (outcome.type === "done") resolve(outcome.result);
          else reject(new Error(outcome.message));
        },
      }),
    );
  }
}
