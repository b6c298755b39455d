// The compiled engine, which the page fetches once and gives to all its workers.

async function compile(address: URL): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${response.url}`);
  const canStream = response.headers.get("content-type") === "application/wasm";
  return canStream
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export class EngineSource {
  #compiled?: Promise<WebAssembly.Module>;

  /** After a failure, the next call fetches again. */
  get(): Promise<WebAssembly.Module> {
    const address = new URL("../generated/engine/engine_bg.wasm", import.meta.url);
    this.#compiled ??= compile(address).catch((error: unknown) => {
      this.#compiled = undefined;
      throw error;
    });
    return this.#compiled;
  }
}
