// The code that the page writes runs as it stands, and prints what the library gives.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/lib/shell.js";
import { javascriptCode, rustCode } from "../../www/editor/share/code.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { presets } from "../../www/views/answers/presets.ts";
import { CARGO_ENV, execute, temporaryProject } from "../support/project.js";

await init();

const NAMES = ["=SUM(A1) <b>x</b>", '*/ "\\\nthrow 1; \u2028throw 2; \r\u202e </script> \ud800'];

const STATES = [
  applyPreset(presets.find(({ id }) => id === "project")),
  {
    model: {
      mu: [0, -1],
      cov: [
        [1, -0.25],
        [-0.25, 0.5],
      ],
      weights: [1e21, 2e21],
      shift: -3,
    },
    names: NAMES,
  },
  {
    model: {
      mu: 1e-7,
      sigma: 1,
      corr: [
        [1, 0.5],
        [0.5, 1],
      ],
      weights: 2,
    },
  },
  { model: { n: 1, mu: 0, sigma: 1, rho: 0 } },
  { model: { n: 2, mu: 0, sigma: 0.5, copula: { family: "clayton", theta: 2 } } },
  { model: { n: 2, mu: 0, sigma: 0.5, copula: { family: "gumbel", tau: 0.25 } } },
].map((state) => ({ ...initialState, ...state }));

function assertPrints(output, state) {
  const sum = new LognormalSum(state.model);
  const { percent, x } = answers.get(state);
  const atThreshold = x === null ? [] : [sum.cdf(x), sum.sf(x), sum.stopLoss(x)];
  const expected = [{ value: sum.mean, error: 0 }, sum.quantile(percent / 100), ...atThreshold];
  const printed = [...output.matchAll(/: (\S+)/g)].map((match) => Number(match[1]));
  assert.equal(printed.length, expected.length, output);
  for (const [line, { value, error }] of expected.entries()) {
    assert.ok(
      Math.abs(printed[line] - value) <= 2 * error + 1e-13 * value,
      `${value} is not in ${output}`,
    );
  }
}

test("the JavaScript runs", () => {
  const project = temporaryProject({
    "node_modules/lnsum/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/lnsum/index.js": `export * from "${pathToFileURL(join(root, "www/lib/index.ts"))}";`,
    ...Object.fromEntries(STATES.map((state, index) => [`sum${index}.mjs`, javascriptCode(state)])),
  });
  for (const [index, state] of STATES.entries()) {
    assertPrints(
      execute(root, process.execPath, ["--import", "tsx", join(project, `sum${index}.mjs`)]),
      state,
    );
  }
});

test("the Rust compiles without a warning, and runs", () => {
  const program = (state) => `#![deny(warnings)]\n${rustCode(state)}`;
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
