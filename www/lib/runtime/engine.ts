// The engine's wasm module, and the objects that live in its memory.
//
// JavaScript's collector does not see wasm memory, and finalizers never run inside a busy loop.
// So a `Handle` keeps the recipe for its wasm object, and the objects form a bounded cache: the
// least recently used are freed, and are built again, from the same seed, if they are needed.

import load, { __wbg_reset_state, heapBytes, listen } from "../../generated/engine/engine.js";
import { WasmModule } from "./module.ts";

interface Freeable {
  free(): void;
}

/** The cache may hold `objects` objects while the engine's heap is above `bytes`. */
const CACHE_LIMITS = [
  { bytes: 0, objects: 1024 },
  { bytes: 16 * 2 ** 20, objects: 16 },
  { bytes: 96 * 2 ** 20, objects: 3 },
];

/** The live objects, from the least to the most recently used. */
const cache = new Map<Handle<Freeable>, Freeable>();

/** How many uses of handles are under way: nothing is freed in the middle of one. */
let depth = 0;

export const engine = new WasmModule(
  () => new URL("../../generated/engine/engine_bg.wasm", import.meta.url),
  {
    load,
    reset() {
      cache.clear();
      __wbg_reset_state();
    },
  },
);

function trimCache(): void {
  for (const handle of cache.keys()) {
    const heap = heapBytes();
    if (!CACHE_LIMITS.some(({ bytes, objects }) => heap > bytes && cache.size > objects)) return;
    handle.free();
  }
}

/** Hears the share of some long work that is done. If it throws, the work stops with that error. */
export type OnProgress = (fraction: number) => void;

/** Whether a listener is set, and whether the engine is waiting for it to return. */
let listening: "no" | "set" | "called" = "no";

/** Runs `body`, and passes the engine's progress meanwhile to `onProgress`. */
function watched<R>(onProgress: OnProgress | undefined, body: () => R): R {
  if (listening === "called") throw new Error("lnsum cannot be used from within onProgress");
  if (!onProgress || listening === "set") return body();
  let stopped: { cause: unknown } | undefined;
  listen((fraction: number) => {
    listening = "called";
    try {
      onProgress(fraction);
    } catch (cause) {
      stopped = { cause };
    }
    listening = "set";
    return !stopped;
  });
  listening = "set";
  try {
    const result = body();
    if (stopped) throw stopped.cause;
    return result;
  } catch (error) {
    throw stopped ? new Stopped(stopped.cause) : error;
  } finally {
    listening = "no";
    listen(undefined);
  }
}

/** Carries a listener's error out, so that it is not taken for a fault of the engine. */
class Stopped {
  readonly cause: unknown;

  constructor(cause: unknown) {
    this.cause = cause;
  }
}

export class Handle<T extends Freeable> {
  readonly #build: () => T;
  readonly onProgress?: OnProgress;

  /** Calls `build` now, so that bad input throws at once. It must give equal objects each time. */
  constructor(build: () => T, onProgress?: OnProgress) {
    this.onProgress = onProgress;
    this.#build = build;
    this.use(() => undefined);
  }

  /** Lends the wasm object to `body`, which must not keep it. */
  use<R>(body: (object: T) => R): R {
    try {
      return engine.call(() => watched(this.onProgress, () => this.#lend(body)));
    } catch (error) {
      throw error instanceof Stopped && depth === 0 ? error.cause : error;
    }
  }

  #lend<R>(body: (object: T) => R): R {
    if (depth === 0) trimCache();
    depth++;
    try {
      const object = (cache.get(this) as T | undefined) ?? this.#build();
      cache.delete(this);
      cache.set(this, object);
      return body(object);
    } finally {
      depth--;
    }
  }

  /** Gives the memory back now. The handle still works. */
  free(): void {
    cache.get(this)?.free();
    cache.delete(this);
  }
}
