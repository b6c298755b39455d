// npm run lint: the formatters' checks, the linters and the type checker.

import { installNpmPackages, runNpmProgram } from "./lib/install.js";
import { developmentPython } from "./lib/python.js";
import { main, output, run } from "./lib/shell.js";
import { buildWasm } from "./lib/wasm.js";

await main(async () => {
  installNpmPackages();
  for (const [command, component] of [
    ["fmt", "rustfmt"],
    ["clippy", "clippy"],
  ]) {
    if (!output("cargo", [command, "--version"])) run("rustup", ["component", "add", component]);
  }
  run("cargo", ["fmt", "--all", "--check"]);
  runNpmProgram("@biomejs/biome", "biome", ["ci", "--error-on-warnings"]);
  run(process.execPath, ["scripts/layers.js"]);
  const python = developmentPython();
  run(python, ["-m", "ruff", "format", "--check"]);
  run(python, ["-m", "ruff", "check"]);
  run(python, ["-m", "mypy", "--strict", "crate/python/python"]);
  const everything = ["--workspace", "--all-targets", "--all-features"];
  run("cargo", ["clippy", ...everything, "--", "-D", "warnings"], {
    env: { ...process.env, PYO3_PYTHON: python },
  });
  // The type checker reads the generated bindings' declarations.
  await buildWasm();
  runNpmProgram("typescript", "tsc", []);
});
