// The code that the page writes runs as it stands, and prints the answers that the page shows.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/lib/shell.js";
import { assertPrints, programsOf, STATES } from "../support/programs.js";
import { CARGO_ENV, execute, temporaryProject } from "../support/project.js";

/** All the programs run in one process, which prints this between them. */
const DIVIDER = "-----";

function assertAllPrint(output) {
  const parts = output.split(DIVIDER);
  for (const [index, state] of STATES.entries()) assertPrints(parts[index], state);
}

test("the JavaScript runs", () => {
  const programs = STATES.map((state, index) => [`sum${index}.mjs`, programsOf(state).javascript]);
  const imports = programs.map(([file]) => `await import("./${file}");`);
  const project = temporaryProject({
    "node_modules/lnsum/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/lnsum/index.js": `export * from "${pathToFileURL(join(root, "www/lib/index.ts"))}";`,
    "all.mjs": imports.join(`console.log("${DIVIDER}");`),
    ...Object.fromEntries(programs),
  });
  assertAllPrint(execute(root, process.execPath, ["--import", "tsx", join(project, "all.mjs")]));
});

test("the Rust compiles without a warning, and runs", () => {
  const modules = STATES.map((state, index) => [
    `src/sum${index}.rs`,
    programsOf(state).rust.replace("\nfn main", "\npub fn main"),
  ]);
  const main = [
    "#![deny(warnings)]",
    ...STATES.map((_, index) => `mod sum${index};`),
    "fn main() {",
    ...STATES.map((_, index) => `sum${index}::main().unwrap(); println!("${DIVIDER}");`),
    "}",
  ];
  const project = temporaryProject({
    "Cargo.toml": `[package]
      name = "generated"
      edition = "2024"

      [dependencies]
      lnsum = { path = ${JSON.stringify(join(root, "crate/engine"))} }`,
    "Cargo.lock": readFileSync(join(root, "Cargo.lock")),
    "src/main.rs": main.join("\n"),
    ...Object.fromEntries(modules),
  });
  assertAllPrint(execute(project, "cargo", ["run", "--quiet"], CARGO_ENV));
});
