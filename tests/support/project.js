// Projects outside the checkout, for the tests that use lnsum as a dependency.

import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/lib/shell.js";
import { targetDirectory } from "../../scripts/lib/wasm.js";

/** The environment without what an outer `npm test` has added, as in a user's own terminal. */
export const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|command|config_local_prefix)|INIT_CWD|NODE_TEST)/.test(name),
  ),
);

/** With the same settings, the tests share one unoptimised build of the dependencies. */
export const CARGO_ENV = {
  CARGO_TARGET_DIR: targetDirectory("consumer"),
  CARGO_PROFILE_DEV_OPT_LEVEL: "0",
  CARGO_PROFILE_DEV_DEBUG: "false",
  CARGO_INCREMENTAL: "0",
};

/** Runs a program in a folder and returns what it prints. A failure throws, with its stderr. */
export function execute(cwd, program, args, env = {}) {
  return execFileSync(program, args, {
    cwd,
    env: { ...USER_ENV, ...env },
    encoding: "utf8",
    stdio: "pipe",
  });
}

const temporary = [];
process.once("exit", () => {
  for (const directory of temporary) rmSync(directory, { recursive: true, force: true });
});

/** A new folder with these files, by path and text. It is removed when the process ends. */
export function temporaryProject(files = {}) {
  const directory = mkdtempSync(join(tmpdir(), "lnsum-"));
  temporary.push(directory);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), text);
  }
  return directory;
}

/** The file URL of a new git repository that holds the working tree, less what git ignores. */
export function repositoryUrl() {
  const directory = temporaryProject();
  const listing = execute(root, "git", ["ls-files", "-z", "-co", "--exclude-standard"]);
  for (const file of listing.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(directory, file));
  }
  const settings = ["user.name=test", "user.email=test@localhost", "commit.gpgsign=false"];
  for (const command of [["init"], ["add", "-A"], ["commit", "--no-verify", "-m", "Snapshot"]]) {
    execute(directory, "git", [...settings.flatMap((setting) => ["-c", setting]), ...command]);
  }
  return pathToFileURL(directory).href;
}
