// npm run dev: quick wasm builds, then Vite's server, which reloads the page as www/ changes.

import { installNpmPackages, runNpmProgram } from "./lib/install.js";
import { main } from "./lib/shell.js";
import { buildWasm } from "./lib/wasm.js";

await main(async () => {
  installNpmPackages();
  await buildWasm({ fast: true });
  runNpmProgram("vite", "vite", process.argv.slice(2));
});
