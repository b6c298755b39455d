// The compiled engine, for all the workers. They begin with the starter, a smaller copy that can draw
// the first view. The first time that one needs more, the whole engine is fetched.

export interface CompiledEngine {
  module: WebAssembly.Module;
  isStarter: boolean;
}

async function compile(address: URL): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${response.url}`);
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export class EngineSource {
  #isStarter = true;
  #compiled?: Promise<CompiledEngine>;

  /** After a failure, the next call fetches again. */
  get(): Promise<CompiledEngine> {
    const isStarter = this.#isStarter;
    const address = isStarter
      ? new URL("../generated/engine/engine_starter.wasm", import.meta.url)
      : new URL("../generated/engine/engine_bg.wasm", import.meta.url);
    this.#compiled ??= compile(address).then(
      (module) => ({ module, isStarter }),
      (error: unknown) => {
        this.#compiled = undefined;
        throw error;
      },
    );
    return this.#compiled;
  }

  /** From here on, `get` gives the whole engine. */
  leaveStarter(): void {
    if (this.#isStarter) this.#compiled = undefined;
    this.#isStarter = false;
  }
}
