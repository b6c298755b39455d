// The Rust crate, used from outside the checkout.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { CARGO_ENV, execute, repositoryUrl, temporaryProject } from "../support/project.js";

test("the crate works as a git dependency", () => {
  const project = temporaryProject({
    "Cargo.toml": `[package]
      name = "consumer"
      edition = "2024"

      [dependencies]
      lnsum = { git = "${repositoryUrl()}" }`,
    "Cargo.lock": readFileSync(join(root, "Cargo.lock")),
    "src/main.rs": `use lnsum::{LognormalSum, Model};

      fn main() -> lnsum::Result<()> {
          let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(4).with_rho(0.1))?;
          println!("{}", sum.pdf(3.0)?.value);
          Ok(())
      }`,
  });
  const pdf = Number(execute(project, "cargo", ["run", "--quiet"], CARGO_ENV));
  assert.ok(Math.abs(pdf - 0.138863932824) < 1e-10, `pdf is ${pdf}`);
});

test("the crate packages and builds by itself, with its licence", () => {
  const command = ["package", "-p", "lnsum", "--allow-dirty"];
  execute(root, "cargo", command, CARGO_ENV);
  assert.match(execute(root, "cargo", [...command, "--list"], CARGO_ENV), /^LICENSE$/m);
});
