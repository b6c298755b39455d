// One worker, seen from the page: it runs one job at a time, and is replaced if it dies.

import { messageOf } from "../state/text.ts";
import type { EngineSource } from "./engine-source.ts";
import type { Job, Outcome, Reply, Request, Update } from "./protocol.ts";

/** What every worker is given when it starts. */
export interface Supplies {
  spawn(): Worker;
  engine: Pick<EngineSource, "get">;
  attachments: ReadonlyMap<string, unknown>;
}

export interface Run {
  job: Job;
  onUpdate(update: Update): void;
  onEnd(outcome: Outcome): void;
}

/** A job is given up after this many workers in a row have failed it. */
const MAX_DEATHS = 3;

export class Lane {
  readonly #supplies: Supplies;
  readonly #onReset: () => void;
  /** The attachments that the current worker has been sent. */
  readonly #sent = new Map<string, unknown>();
  #worker?: Worker;
  #isReady = false;
  #run?: Run;
  /** Whether the job has been asked to stop. If its worker then dies, it is not run again. */
  #isAbandoned = false;
  #startedAt = 0;
  #deaths = 0;
  #deadline?: ReturnType<typeof setTimeout>;

  /** `onReset` is called when the worker goes, and with it all that it had cached. */
  constructor(supplies: Supplies, onReset: () => void = () => {}) {
    this.#supplies = supplies;
    this.#onReset = onReset;
  }

  get isIdle(): boolean {
    return this.#run === undefined;
  }

  /** Starts the worker, if there is none. */
  prepare(): void {
    if (this.#worker) return;
    try {
      const worker = this.#supplies.spawn();
      const lock = `lnsum-worker-${Math.random()}`;
      worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(worker, lock, data);
      worker.onerror = (event) => {
        event.preventDefault();
        this.#mourn(worker, event.message || "its script did not load");
      };
      this.#worker = worker;
      this.#supplies.engine.get().then(
        (engine) => worker.postMessage({ type: "start", engine, lock } satisfies Request),
        (error: unknown) => this.#mourn(worker, messageOf(error)),
      );
    } catch (error) {
      this.#giveUp(messageOf(error));
    }
  }

  /** The lane must be idle. */
  start(run: Run): void {
    this.#run = run;
    this.#isAbandoned = false;
    this.#deaths = 0;
    this.#send();
  }

  /** Asks the job to stop, and replaces the worker if it is still at it after `patience` ms of work. */
  abandon(patience: number): void {
    if (!this.#run) return;
    if (!this.#isReady) {
      this.#end({ type: "abandoned" });
      return;
    }
    this.#isAbandoned = true;
    this.#post({ type: "interrupt" });
    clearTimeout(this.#deadline);
    const timeLeft = this.#startedAt + patience - performance.now();
    this.#deadline = setTimeout(() => this.#dropJobAndWorker(), timeLeft);
  }

  #dropJobAndWorker(): void {
    this.#discard();
    this.prepare();
    this.#end({ type: "abandoned" });
  }

  #post(request: Request): void {
    this.#worker?.postMessage(request);
  }

  #send(): void {
    this.prepare();
    if (!this.#isReady || !this.#run) return;
    for (const [name, value] of this.#supplies.attachments) {
      if (this.#sent.get(name) !== value) this.#post({ type: "attach", name, value });
      this.#sent.set(name, value);
    }
    this.#startedAt = performance.now();
    this.#post({ type: "run", job: this.#run.job });
  }

  #receive(worker: Worker, lock: string, reply: Reply): void {
    if (worker !== this.#worker) return;
    if (reply.type === "ready") {
      this.#isReady = true;
      globalThis.navigator?.locks
        ?.request(lock, () => this.#mourn(worker, "it stopped"))
        .catch(() => {});
      this.#send();
    } else if (reply.type === "unfit") this.#mourn(worker, reply.message);
    else if (reply.type === "progress" || reply.type === "partial") this.#run?.onUpdate(reply);
    else this.#end(reply);
  }

  #end(outcome: Outcome): void {
    const run = this.#run;
    clearTimeout(this.#deadline);
    this.#run = undefined;
    run?.onEnd(outcome);
  }

  #discard(): void {
    clearTimeout(this.#deadline);
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#isReady = false;
    this.#sent.clear();
    this.#onReset();
  }

  #mourn(worker: Worker, cause: string): void {
    if (worker !== this.#worker) return;
    if (this.#run && this.#isAbandoned) {
      this.#dropJobAndWorker();
      return;
    }
    this.#discard();
    if (++this.#deaths < MAX_DEATHS) this.#send();
    else this.#giveUp(cause);
  }

  #giveUp(cause: string): void {
    const message = `The worker that does the computing could not start, or keeps stopping (${cause})`;
    this.#end({ type: "failed", message });
  }
}
