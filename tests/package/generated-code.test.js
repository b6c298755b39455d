// The code that the page writes runs as it stands, and prints the answers that the page shows.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/lib/shell.js";
import { assertPrints, programsOf, STATES } from "../support/programs.js";
import { CARGO_ENV, execute, temporaryProject } from "../support/project.js";

test("the JavaScript runs", () => {
  const project = temporaryProject({
    "node_modules/lnsum/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/lnsum/index.js": `export * from "${pathToFileURL(join(root, "www/lib/index.ts"))}";`,
    ...Object.fromEntries(
      STATES.map((state, index) => [`sum${index}.mjs`, programsOf(state).javascript]),
    ),
  });
  for (const [index, state] of STATES.entries()) {
    assertPrints(
      execute(root, process.execPath, ["--import", "tsx", join(project, `sum${index}.mjs`)]),
      state,
    );
  }
});

test("the Rust compiles without a warning, and runs", () => {
  const program = (state) => `#![deny(warnings)]\n${programsOf(state).rust}`;
  const project = temporaryProject({
    "Cargo.toml": `[package]
      name = "generated"
      edition = "2024"

      [dependencies]
      lnsum = { path = ${JSON.stringify(join(root, "crate/engine"))} }`,
    "Cargo.lock": readFileSync(join(root, "Cargo.lock")),
    ...Object.fromEntries(STATES.map((state, index) => [`src/bin/sum${index}.rs`, program(state)])),
  });
  for (const [index, state] of STATES.entries()) {
    assertPrints(
      execute(project, "cargo", ["run", "--quiet", "--bin", `sum${index}`], CARGO_ENV),
      state,
    );
  }
});
