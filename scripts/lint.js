// npm run lint: the formatters' checks, the linters and the type checker.

import { installNpmPackages, runNpmProgram } from "./lib/install.js";
import { developmentPython } from "./lib/python.js";
import { main, output, run } from "./lib/shell.js";
import { buildWasm } from "./lib/wasm.js";

await main(() => {
  installNpmPackages();
  for (const [command, component] of [
    ["fmt", "rustfmt"],
    ["clippy", "clippy"],
  ]) {
    if (!output("cargo", [command, "--version"])) run("rustup", ["component", "add", component]);
  }
  run("cargo", ["fmt", "--all", "--check"]);
  runNpmProgram("@biomejs/biome", "biome", ["ci", "--error-on-warnings"]);
  const python = developmentPython();
  run(python, ["-m", "ruff", "format", "--check"]);
  run(python, ["-m", "ruff", "check"]);
  run(python, ["-m", "mypy", "--strict", "crate/python/python"]);
  run("cargo", ["clippy", "--workspace", "--all-targets", "--", "-D", "warnings"]);
  // The type checker reads the generated bindings' declarations.
  buildWasm();
  runNpmProgram("typescript", "tsc", []);
});
