// Inside a worker: runs one job at a time with the library.

import { engine } from "../lib/runtime/engine.ts";
import { messageOf } from "../state/text.ts";
import { attachments, Context, type Steps } from "./context.ts";
import { Progress } from "./progress.ts";
import type { Job, Outcome, Reply, Request } from "./protocol.ts";

export type Program = (input: unknown, context: Context) => unknown;

type Load = (wanted: Job["program"]) => Promise<Program>;

/** A job this young is finished even if a newer one waits, or a drag would show nothing. */
const GRACE_MS = 100;

let isInterrupted = false;
let attachmentCount = 0;

const reply = (message: Reply) => postMessage(message);

const isSteps = (value: unknown): value is Steps<unknown> =>
  Object.prototype.toString.call(value) === "[object Generator]";

async function run(job: Job, load: Load): Promise<Outcome> {
  const { program } = job;
  const isView = "view" in program;
  const compute = await load(program);
  const progress = new Progress((fraction) => reply({ type: "progress", fraction }));
  const context = new Context(job, (result) => reply({ type: "partial", result }), progress);
  let listenedAt = performance.now();
  const work = await compute(isView ? job.state : program.argument, context);
  if (!isSteps(work)) return { type: "done", result: work };
  for (;;) {
    const step = work.next();
    if (step.done) return { type: "done", result: step.value };
    progress.step(step.value);
    if (performance.now() - listenedAt < GRACE_MS) continue;
    await new Promise((resume) => setTimeout(resume));
    if (isInterrupted) return { type: "abandoned" };
    listenedAt = performance.now();
  }
}

async function start(module: WebAssembly.Module, lock: string): Promise<void> {
  await engine.start(module);
  // The lock is held for life: the page learns of this worker's death by being granted it.
  await new Promise((held) => {
    const holding = navigator.locks?.request(lock, () => new Promise(() => held(true)));
    Promise.resolve(holding).then(held, held);
  });
}

async function receive(request: Request, load: Load): Promise<void> {
  try {
    if (request.type === "start") {
      await start(request.engine, request.lock);
      reply({ type: "ready" });
    } else if (request.type === "attach") {
      attachments.set(request.name, { value: request.value, version: ++attachmentCount });
    } else {
      isInterrupted = request.type === "interrupt";
      if (request.type === "run") reply(await run(request.job, load));
    }
  } catch (error) {
    reply({ type: request.type === "start" ? "unfit" : "failed", message: messageOf(error) });
  }
}

/** The handler of the page's requests, for a worker that finds its programs with `load`. */
export const serve = (load: Load) => (request: Request) => receive(request, load);
