// Starting a wasm module, and keeping it usable whatever happens inside it.

/** A wasm module, as its address (a string or `URL`), its bytes, or a `WebAssembly.Module`. */
export type WasmSource = string | object;

interface Glue {
  load(options: { module_or_path: WasmSource }): Promise<unknown>;
  /** Replaces the running instance with a new one. */
  reset(): void;
}

/** `fetch` in Node does not read files. */
async function readIfFile(source: WasmSource): Promise<WasmSource> {
  const isAddress = typeof source === "string" || source instanceof URL;
  if (!isAddress || !String(source).startsWith("file:") || !globalThis.process?.versions?.node) {
    return source;
  }
  // Held in a variable so that bundlers for the browser leave it alone.
  const files = "node:fs/promises";
  const { readFile } = await import(/* @vite-ignore */ /* webpackIgnore: true */ files);
  return readFile(new URL(source));
}

/**
 * Up to version 7, Vite's dev server copies the library's code to node_modules/.vite/deps/ and leaves
 * the wasm files behind, so that their relative addresses lack the package's folder.
 */
function inPackage(address: URL): URL {
  const [wrong, right] = ["/node_modules/generated/", "/node_modules/lnsum/build/generated/"];
  return new URL(address.href.replace(wrong, right));
}

export class WasmModule {
  readonly #address: () => URL;
  readonly #glue: Glue;
  #starting?: Promise<void>;
  #isReady = false;

  constructor(address: () => URL, glue: Glue) {
    this.#address = address;
    this.#glue = glue;
  }

  /** Loads the module once. After a failure it may be called again. */
  start(source?: WasmSource): Promise<void> {
    this.#starting ??= this.#load(source).catch((cause: unknown) => {
      this.#starting = undefined;
      throw new Error(`lnsum could not start its WebAssembly module: ${cause}`, { cause });
    });
    return this.#starting;
  }

  async #load(source?: WasmSource): Promise<void> {
    const found = await readIfFile(source ?? inPackage(this.#address()));
    await this.#glue.load({ module_or_path: found });
    this.#isReady = true;
  }

  /**
   * Runs code that calls into the module. A trap or a stack overflow leaves an instance in an
   * unknown state, so it is replaced, and the caller gets an ordinary error.
   */
  call<T>(body: () => T): T {
    if (!this.#isReady) throw new Error("lnsum is not ready: call `await init()` first");
    try {
      return body();
    } catch (cause) {
      if (!(cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError)) throw cause;
      this.#glue.reset();
      throw new Error(`lnsum could not finish this computation (${cause.message})`, { cause });
    }
  }
}
