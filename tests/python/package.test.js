// The Python package, installed outside the checkout. The test_*.py files here run against its wheel.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { before, test } from "node:test";
import { developmentPython } from "../../scripts/lib/python.js";
import { attempt, root } from "../../scripts/lib/shell.js";
import { targetDirectory } from "../../scripts/lib/wasm.js";
import { assertPrints, programsOf, STATES } from "../support/programs.js";
import { execute, repositoryUrl, temporaryProject } from "../support/project.js";

const python = developmentPython();

/** With the same folder and the same Python, the two builds share their dependencies. */
const BUILD_ENV = {
  CARGO_TARGET_DIR: targetDirectory("."),
  PATH: dirname(python) + delimiter + process.env.PATH,
};

/** Installs into a new folder, and returns the environment in which Python imports from there. */
function install(requirement, env = {}) {
  const folder = temporaryProject();
  const flags = ["--quiet", "--no-deps", "--no-cache-dir", "--target", folder];
  execute(folder, python, ["-m", "pip", "install", ...flags, requirement], {
    ...BUILD_ENV,
    ...env,
  });
  return { PYTHONPATH: folder, PYTHONUTF8: "1" };
}

/** What a program prints. A warning is an error. */
const runProgram = (text, env) =>
  execute(temporaryProject({ "sum.py": text }), python, ["-W", "error", "sum.py"], env);

let wheel;
let installed;

before(() => {
  const folder = temporaryProject();
  const build = ["-m", "maturin", "build", "--profile", "dev", "--out", folder];
  execute(join(root, "crate/python"), python, build, BUILD_ENV);
  [wheel] = readdirSync(folder);
  installed = install(join(folder, wheel));
});

test("one wheel serves Python 3.10 and later, has types, and needs NumPy alone", () => {
  assert.match(wheel, /-cp310-abi3-/);
  const program = `from importlib import metadata, resources
print(*metadata.requires("lnsum"), resources.files("lnsum").joinpath("py.typed").is_file())`;
  assert.match(runProgram(program, installed), /^numpy\S* True\s*$/);
});

test("the wheel passes the Python tests", () => {
  const pytest = ["-m", "pytest", "-q", "-W", "error", "-p", "no:cacheprovider", "tests/python"];
  assert.ok(attempt(python, pytest, { env: { ...process.env, ...installed } }));
});

test("the manual's examples print what it says", () => {
  const manual = readFileSync(join(root, "docs/python.md"), "utf8");
  const examples = [...manual.matchAll(/^```python\n(.*?)^```/gms)].map((match) => match[1]);
  assert.ok(examples.length >= 3);
  for (const example of examples) {
    const said = [...example.matchAll(/^print\(.*\) {2}# (.*)$/gm)].map((match) => match[1]);
    assert.deepEqual(runProgram(example, installed).trim().split(/\r?\n/), said);
  }
});

test("the Python that the page writes runs", () => {
  for (const state of STATES) assertPrints(runProgram(programsOf(state).python, installed), state);
});

test("it installs from a git URL", () => {
  const fromGit = install(`git+${repositoryUrl()}#subdirectory=crate/python`, {
    MATURIN_PEP517_ARGS: "--profile dev --config profile.dev.package.lnsum.opt-level=0",
  });
  const program = "import lnsum; print(lnsum.LognormalSum(n=4, mu=0, sigma=1, rho=0.1).pdf(3))";
  assert.ok(Math.abs(Number(runProgram(program, fromGit)) - 0.138863932824) < 1e-10);
});
