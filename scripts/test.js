// npm test -- [native] [library] [browser] [package] [python]: every folder of tests, or the named ones.
// npm test -- quick: what to run before each commit.

import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { browserPath, installNpmPackages } from "./lib/install.js";
import { attempt, Failure, main, root } from "./lib/shell.js";
import { buildSite } from "./lib/site.js";
import { buildWasm } from "./lib/wasm.js";

/** @param {string} folder */
function testFiles(folder) {
  return readdirSync(join(root, "tests", folder), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.test\.[jt]s$/.test(file))
    .sort()
    .map((file) => join("tests", folder, file));
}

/** @type {import("./lib/shell.js").SpawnOptions} */
const SHOWN = { stdio: "inherit" };

/** @param {string[]} targets which of the crates' tests to run; all by default */
function passesNative(...targets) {
  const untested = ["bindgen", "python", "wasm"].flatMap((name) => ["--exclude", `lnsum-${name}`]);
  return attempt("cargo", ["test", "--workspace", ...untested, ...targets], SHOWN);
}

/** @param {string} folder */
function passesInNode(folder) {
  const flags = ["--import", "tsx", "--test", "--test-reporter=spec"];
  // Node would run one file at a time on two cores. The other folders' tests run cargo, which uses both.
  if (["browser", "library"].includes(folder))
    flags.push(`--test-concurrency=${Math.max(2, availableParallelism() - 1)}`);
  return attempt(process.execPath, [...flags, ...testFiles(folder)], SHOWN);
}

/** The crates' tests of their public APIs, and the tests in Node on a quick build of the wasm. */
async function passesQuick() {
  installNpmPackages();
  await buildWasm({ fast: true });
  return passesInNode("library") && passesNative("--test", "suite");
}

/** @param {string} group */
async function passes(group) {
  if (group === "quick") return passesQuick();
  if (group === "native") return passesNative();
  await buildSite();
  if (group === "browser" || group === "package") await browserPath("chromium");
  if (group === "browser") await browserPath("firefox");
  return passesInNode(group);
}

await main(async () => {
  const folders = readdirSync(join(root, "tests"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && testFiles(entry.name).length > 0)
    .map((entry) => entry.name);
  const all = ["native", ...folders];
  const known = [...all, "quick"];
  const groups = process.argv.length > 2 ? process.argv.slice(2) : all;
  const unknown = groups.find((group) => !known.includes(group));
  if (unknown)
    throw new Failure(`No tests are called "${unknown}": choose from ${known.join(", ")}.`);

  const failed = [];
  for (const group of groups) if (!(await passes(group))) failed.push(group);
  if (failed.length > 0) throw new Failure(`Tests failed in: ${failed.join(", ")}.`);
});
