import { engine } from "./runtime/engine.ts";
import type { WasmSource } from "./runtime/module.ts";
import { tables } from "./runtime/tables.ts";

/** For bundlers that do not follow `new URL(…, import.meta.url)` to the wasm files. */
export interface InitOptions {
  /** The file `lnsum/engine.wasm`. */
  engine?: WasmSource;
  /** The file `lnsum/tables.wasm`, which holds the file readers. */
  tables?: WasmSource;
}

/** Loads the WebAssembly modules. Await it before anything else; later calls do nothing. */
export async function init(sources: InitOptions = {}): Promise<void> {
  await Promise.all([engine.start(sources.engine), tables.start(sources.tables)]);
}
