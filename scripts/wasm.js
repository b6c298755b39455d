// npm run wasm -- [--fast] [engine] [plots] [tables]

import { parseArgs } from "node:util";
import { main } from "./lib/shell.js";
import { buildWasm } from "./lib/wasm.js";

await main(async () => {
  const { values, positionals } = parseArgs({
    options: { fast: { type: "boolean" } },
    allowPositionals: true,
  });
  await buildWasm({ names: positionals.length > 0 ? positionals : undefined, fast: values.fast });
});
