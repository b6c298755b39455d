// Installing what a fresh clone lacks: npm packages, Debian's packages and the test browsers.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, Failure, root, run, which } from "./shell.js";

/** @param {string} path */
export function readJson(path) {
  return JSON.parse(readFileSync(path, "utf8"));
}

/** Runs `npm ci` unless every direct dependency is there in its locked version. */
export function installNpmPackages() {
  const { packages } = readJson(join(root, "package-lock.json"));
  const isCurrent = Object.keys(packages[""].devDependencies).every((name) => {
    const manifest = join(root, "node_modules", name, "package.json");
    const locked = packages[`node_modules/${name}`].version;
    return existsSync(manifest) && readJson(manifest).version === locked;
  });
  if (isCurrent) return;
  // The flags undo settings inherited from an outer `npm pack --dry-run` or `npm install -g`.
  const flags = ["--include=dev", "--ignore-scripts", "--no-dry-run", "--no-global"];
  run("npm", ["ci", ...flags], { shell: process.platform === "win32" });
}

/**
 * Runs a program from an installed npm package.
 * @param {string} name the package
 * @param {string} program
 * @param {string[]} args
 */
export function runNpmProgram(name, program, args) {
  const directory = join(root, "node_modules", name);
  const { bin } = readJson(join(directory, "package.json"));
  run(process.execPath, [join(directory, bin[program]), ...args]);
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
 * Installs Debian packages where that needs no password, and says whether it did.
 * @param {string[]} packages
 */
export function installDebianPackages(packages) {
  if (!which("apt-get")) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  /** @param {string[]} args */
  const apt = (args) =>
    process.getuid?.() === 0
      ? attempt("apt-get", args, { env })
      : attempt("sudo", ["-n", "apt-get", ...args], { env });
  console.error(`Installing ${packages.join(", ")} with apt-get.`);
  // One unreachable source fails the update, though the others may hold what is needed.
  apt(["update"]);
  return apt([...APT_INSTALL, ...packages]);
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
