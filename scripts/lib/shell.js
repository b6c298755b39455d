// Running other programs from the build scripts.

import { spawn, spawnSync } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {import("node:child_process").SpawnSyncOptions} SpawnOptions */

/** The top of the checkout. */
export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A failure whose message says all that the user needs, so that no stack is printed. */
export class Failure extends Error {}

/**
 * Runs a program and says whether it succeeded. Its output goes to stderr unless `options` say
 * otherwise, because callers of `npm pack` read stdout.
 * @param {string} program
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export function attempt(program, args, options = {}) {
  return spawnSync(program, args, { cwd: root, stdio: ["inherit", 2, 2], ...options }).status === 0;
}

/**
 * Runs a program that has to succeed.
 * @param {string} program
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export function run(program, args, options = {}) {
  if (!attempt(program, args, options)) throw new Failure(`Failed: ${program} ${args.join(" ")}`);
}

/**
 * Starts a program that has to succeed, so that others can run beside it.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnOptions} [options]
 * @returns {Promise<void>}
 */
export function start(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Failure(`Failed: ${program} ${args.join(" ")}`));
    spawn(program, args, { cwd: root, stdio: ["ignore", 2, 2], ...options })
      .on("error", fail)
      .on("close", (status) => (status === 0 ? resolve() : fail()));
  });
}

/**
 * Waits for all the work, even after a failure, so that no program outlives the script.
 * @param {Promise<unknown>[]} work
 */
export async function allOf(work) {
  await Promise.allSettled(work);
  await Promise.all(work);
}

/**
 * What a program prints, or undefined if it is missing or fails.
 * @param {string} program
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export function output(program, args, options = {}) {
  const result = spawnSync(program, args, { cwd: root, ...options, encoding: "utf8" });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/**
 * The full path of the first of these programs that is on PATH.
 * @param {...string} names
 */
export function which(...names) {
  const directories = (process.env.PATH ?? "").split(delimiter);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names
    .flatMap((name) => directories.map((directory) => join(directory, name + suffix)))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/**
 * The program and arguments that run npm or npx. On Windows those are batch files, which start only
 * through a shell, so Node is given the scripts behind them.
 * @param {"npm" | "npx"} name
 * @param {string[]} args
 * @returns {[string, string[]]}
 */
export function npmCommand(name, args) {
  const script = [
    dirname(process.env.npm_execpath ?? process.execPath),
    join(dirname(process.execPath), "node_modules/npm/bin"),
  ]
    .map((folder) => join(folder, `${name}-cli.js`))
    .find((path) => existsSync(path));
  return script ? [process.execPath, [script, ...args]] : [name, args];
}

/**
 * Vite needs these versions. Under others npm leaves out its native code without a word.
 * @param {string} version
 */
export function checkNode(version) {
  const [major, minor] = version.split(".").map(Number);
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return;
  throw new Failure(
    `This is Node ${version}, but building lnsum needs Node 22.12 or later, or 20.19 or a later 20.x.`,
  );
}

/**
 * Runs a script's body, and turns a `Failure` into its message and exit code 1.
 * @param {() => unknown} body
 */
export async function main(body) {
  try {
    checkNode(process.versions.node);
    await body();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    console.error(`\n${error.message}`);
    process.exit(1);
  }
}
