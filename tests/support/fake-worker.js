// Workers that do only what a test tells them, for the scheduler and the task queue.

class FakeWorker {
  requests = [];
  isTerminated = false;

  postMessage(request) {
    this.requests.push(request);
  }

  terminate() {
    this.isTerminated = true;
  }

  reply(data) {
    this.onmessage({ data });
  }

  die() {
    this.onerror({ message: "out of memory", preventDefault() {} });
  }

  /** The jobs that it has been given, oldest first. */
  get jobs() {
    return this.requests.filter(({ type }) => type === "run").map(({ job }) => job);
  }

  get interrupts() {
    return this.requests.filter(({ type }) => type === "interrupt").length;
  }
}

/** `workers` lists every worker that is spawned. `ready()` lets those that are starting say so. */
export function fakeSupplies() {
  const workers = [];
  const started = new Set();
  const supplies = {
    spawn() {
      workers.push(new FakeWorker());
      return workers.at(-1);
    },
    engine: { get: async () => "the engine" },
    attachments: new Map(),
  };
  async function ready() {
    await Promise.resolve();
    for (const worker of workers.filter((each) => !started.has(each))) {
      started.add(worker);
      worker.reply({ type: "ready" });
    }
  }
  return { supplies, workers, ready };
}
