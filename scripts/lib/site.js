// Building the static site into dist/, and the npm package's library into build/.

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installNpmPackages, runNpmProgram } from "./install.js";
import { allOf, root } from "./shell.js";
import { buildWasm } from "./wasm.js";

/** @param {{ fast?: boolean }} [options] */
export async function buildSite({ fast = false } = {}) {
  // npm installs while the compilers work.
  await allOf([buildWasm({ fast }), Promise.resolve().then(installNpmPackages)]);
  runNpmProgram("vite", "vite", ["build", "--logLevel", "warn"]);
}

/** Compiles www/lib, once the wasm modules are built. */
export function buildLibrary() {
  rmSync(join(root, "build"), { recursive: true, force: true });
  runNpmProgram("typescript", "tsc", ["--project", "tsconfig.package.json"]);
  for (const name of ["engine", "tables"]) {
    for (const file of [`${name}.js`, `${name}.d.ts`, `${name}_bg.wasm`]) {
      cpSync(join(root, "www/generated", name, file), join(root, "build/generated", name, file));
    }
  }
}
