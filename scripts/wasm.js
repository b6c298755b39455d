// npm run wasm -- [--fast] [engine] [plots] [tables]

import { parseArgs } from "node:util";
import { installNpmPackages } from "./lib/install.js";
import { main } from "./lib/shell.js";
import { buildWasm } from "./lib/wasm.js";

await main(() => {
  const { values, positionals } = parseArgs({
    options: { fast: { type: "boolean" } },
    allowPositionals: true,
  });
  installNpmPackages();
  buildWasm({ names: positionals.length > 0 ? positionals : undefined, fast: values.fast });
});
