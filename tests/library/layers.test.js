// The check of layers and cycles, on small projects with known faults.

import assert from "node:assert/strict";
import { test } from "node:test";
import { importFaults } from "../../scripts/lib/layers.js";
import { temporaryProject } from "../support/project.js";

const faults = (files) => importFaults(temporaryProject(files), [["low"], ["high", "lib"]]);

test("TypeScript: imports from above, cycles and stray files are found", () => {
  const sound = { "low/a.ts": "", "high/b.ts": 'import { a } from "../low/a.ts";' };
  assert.deepEqual(faults(sound), []);
  for (const text of [
    'import type {\n B } from "../high/b.ts";',
    'await import("../high/b.ts");',
  ]) {
    assert.deepEqual(faults({ ...sound, "low/a.ts": text }), [
      "low/a.ts imports high/b.ts, of a higher layer",
      "a cycle: high/b.ts → low/a.ts → high/b.ts",
    ]);
  }
  assert.deepEqual(faults({ ...sound, "c.ts": "" }), ["c.ts is in no layer"]);
});

const CRATE = {
  "lib.rs": "mod high; mod low; pub use high::Sum; pub use low::*;",
  "high.rs": "pub struct Sum; pub fn sum() {}",
  "low/mod.rs": "mod a; mod b; pub use a::First; pub use self::b::Second;",
  "low/a.rs": "pub struct First;",
  "low/b.rs": "use crate::First; pub struct Second(First);",
};

const withFirst = (text) => faults({ ...CRATE, "low/a.rs": `pub struct First; ${text}` });

test("Rust: re-exports, comments, strings and tests are not uses", () => {
  assert.deepEqual(faults(CRATE), []);
  const mentions = `/// See [crate::Sum].
    const BRACE: char = '"'; const NAME: &str = "crate::Sum";
    #[cfg(test)] mod tests { fn f() { } fn g(_: crate::Sum) { } }`;
  assert.deepEqual(withFirst(mentions), []);
});

test("Rust: a use is followed to the file that defines it, however it is written", () => {
  for (const text of [
    "use crate::Sum; fn f(_: Sum) {}",
    "use crate::{high::{self as h}, low::First as F}; fn f() { h::sum() }",
    "use crate::high::*; fn f() { sum() }",
    "#[cfg(test)] mod tests { } fn f() { super::super::high::sum() }",
  ]) {
    assert.deepEqual(withFirst(text), ["low/a.rs imports high.rs, of a higher layer"], text);
  }
  assert.deepEqual(withFirst("fn f(_: super::Second) {}"), [
    "a cycle: low/a.rs → low/b.rs → low/a.rs",
  ]);
});
