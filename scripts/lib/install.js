// Installing what a fresh clone lacks: npm packages, Debian's packages and the test browsers.

import { existsSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { isatty } from "node:tty";
import { attempt, Failure, npmCommand, root, run, which } from "./shell.js";

/** @param {string} path */
export function readJson(path) {
  return JSON.parse(readFileSync(path, "utf8"));
}

/** An install under another version of Node, or on another system, lacks Vite's native code. */
const canLoadVite = () =>
  attempt(process.execPath, ["--input-type=module", "-e", 'import "vite"'], { stdio: "ignore" });

/** Runs `npm ci` unless every direct dependency is there in its locked version, and works. */
export function installNpmPackages() {
  const { packages } = readJson(join(root, "package-lock.json"));
  const isCurrent = Object.keys(packages[""].devDependencies).every((name) => {
    const manifest = join(root, "node_modules", name, "package.json");
    const locked = packages[`node_modules/${name}`].version;
    return existsSync(manifest) && readJson(manifest).version === locked;
  });
  if (isCurrent && canLoadVite()) return;
  // The flags undo settings inherited from an outer `npm pack --dry-run` or `npm install -g`.
  const flags = ["--include=dev", "--ignore-scripts", "--no-dry-run", "--no-global"];
  run(...npmCommand("npm", ["ci", ...flags]));
}

/**
 * The script of a program from an installed npm package, for Node to run.
 * @param {string} name the package
 * @param {string} program
 * @param {string} [project]
 */
export function npmProgram(name, program, project = root) {
  const directory = join(project, "node_modules", name);
  return join(directory, readJson(join(directory, "package.json")).bin[program]);
}

/**
 * @param {string} name the package
 * @param {string} program
 * @param {string[]} args
 */
export function runNpmProgram(name, program, args) {
  run(process.execPath, [npmProgram(name, program), ...args]);
}

const APT_INSTALL = ["install", "-y", "--no-remove", "--no-install-recommends"];

/**
 * The command by which a user installs these Debian packages.
 * @param {string[]} packages
 */
export function aptCommand(packages) {
  return `sudo apt-get update && sudo apt-get ${[...APT_INSTALL, ...packages].join(" ")}`;
}

/**
 * Asks at the terminal. With no terminal the answer is no.
 * @param {string} question
 */
function agrees(question) {
  if (!isatty(0) || !isatty(2)) return false;
  process.stderr.write(`${question} [y/N] `);
  const answer = Buffer.alloc(80);
  try {
    return /^y(es)?$/i.test(answer.toString("utf8", 0, readSync(0, answer)).trim());
  } catch {
    return false;
  }
}

/**
 * What must come before `apt-get` to install these packages, or undefined if that is not allowed.
 * @param {string[]} packages
 */
function privilege(packages) {
  if (process.getuid?.() === 0) return [];
  if (!["", "0", "false"].includes(process.env.CI ?? "")) return ["sudo", "-n"];
  return agrees(`Run this?\n  ${aptCommand(packages)}\n`) ? ["sudo"] : undefined;
}

/**
 * Installs Debian packages as root, in CI or with the user's consent, and says whether it did.
 * @param {string[]} packages
 */
export function installDebianPackages(packages) {
  const prefix = which("apt-get") && privilege(packages);
  if (!prefix) return false;
  const [program, ...start] = [...prefix, "apt-get"];
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  console.error(`Installing ${packages.join(", ")} with apt-get.`);
  // One unreachable source fails the update, though the others may hold what is needed.
  attempt(program, [...start, "update"], { env });
  return attempt(program, [...start, ...APT_INSTALL, ...packages], { env });
}

const BROWSERS = {
  chromium: {
    setting: "CHROMIUM",
    programs: ["chromium", "google-chrome", "google-chrome-stable", "chromium-browser"],
    macOS: "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    debian: "chromium",
  },
  firefox: {
    setting: "FIREFOX",
    programs: ["firefox-esr", "firefox"],
    macOS: "/Applications/Firefox.app/Contents/MacOS/firefox",
    debian: "firefox-esr",
  },
};

/**
 * The path of a test browser, which is installed if it is missing.
 * @param {keyof typeof BROWSERS} name
 * @returns {Promise<string>}
 */
export async function browserPath(name) {
  const { setting, programs, macOS, debian } = BROWSERS[name];
  const own =
    name === "chromium" ? (await import("playwright-core")).chromium.executablePath() : undefined;
  const find = () =>
    process.env[setting] ??
    which(...programs) ??
    [macOS, own].find((path) => path !== undefined && existsSync(path));
  if (!find() && !installDebianPackages([debian]) && own) {
    const cli = join(root, "node_modules/playwright-core/cli.js");
    attempt(process.execPath, [cli, "install", "--no-shell", "chromium"]);
  }
  const path = find();
  if (path) return path;
  throw new Failure(
    `The tests need ${name}. Set ${setting} to its path, or on Debian run:\n` +
      `  ${aptCommand([debian])}`,
  );
}
