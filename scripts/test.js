// npm test -- [native] [library] [browser] [package] [python]: every folder of tests, or the named ones.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { browserPath } from "./lib/install.js";
import { attempt, Failure, main, root } from "./lib/shell.js";
import { buildSite } from "./lib/site.js";

/** @param {string} folder */
function testFiles(folder) {
  return readdirSync(join(root, "tests", folder), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.test\.[jt]s$/.test(file))
    .sort()
    .map((file) => join("tests", folder, file));
}

/** @param {string} group */
async function passes(group) {
  /** @type {import("./lib/shell.js").SpawnOptions} */
  const options = { stdio: "inherit" };
  if (group === "native") {
    const untested = ["bindgen", "python", "wasm"].flatMap((name) => [
      "--exclude",
      `lnsum-${name}`,
    ]);
    return attempt("cargo", ["test", "--workspace", ...untested], options);
  }
  await buildSite();
  if (group === "browser" || group === "package") await browserPath("chromium");
  if (group === "browser") await browserPath("firefox");
  const flags = ["--import", "tsx", "--test", "--test-reporter=spec"];
  return attempt(process.execPath, [...flags, ...testFiles(group)], options);
}

await main(async () => {
  const folders = readdirSync(join(root, "tests"), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && testFiles(entry.name).length > 0)
    .map((entry) => entry.name);
  const known = ["native", ...folders];
  const groups = process.argv.length > 2 ? process.argv.slice(2) : known;
  const unknown = groups.find((group) => !known.includes(group));
  if (unknown)
    throw new Failure(`No tests are called "${unknown}": choose from ${known.join(", ")}.`);

  const failed = [];
  for (const group of groups) if (!(await passes(group))) failed.push(group);
  if (failed.length > 0) throw new Failure(`Tests failed in: ${failed.join(", ")}.`);
});
