import { use } from "./use.js";

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
const fromWorker = new Promise((resolve) => {
  worker.onmessage = (event) => resolve(event.data);
});
globalThis.results = Promise.all([use(), fromWorker]);
