// Building the wasm modules into www/generated/<name>/.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { runNpmProgram } from "./install.js";
import { Failure, root, run } from "./shell.js";
import { TARGET, wasmToolchain } from "./toolchain.js";

/**
 * Each module's crate, the folders under crate/ that it is built from, and wasm-opt's level.
 * @type {Record<string, { crate: string, folders: string[], level: string }>}
 */
export const MODULES = {
  engine: { crate: "lnsum-wasm", folders: ["wasm", "engine"], level: "-O2" },
  plots: { crate: "lnsum-plots", folders: ["plots"], level: "-Oz" },
  tables: { crate: "lnsum-tables", folders: ["tables"], level: "-Os" },
};

const RECIPE = [
  "Cargo.toml",
  "Cargo.lock",
  "crate/bindgen/src/main.rs",
  "scripts/lib/wasm.js",
  "scripts/lib/toolchain.js",
];

/** @param {string} name a folder of cargo's, apart from the native build's: the compilers may differ */
export function targetDirectory(name) {
  return resolve(root, process.env.CARGO_TARGET_DIR ?? "target", name);
}

/**
 * A digest of everything that a module is built from.
 * @param {string[]} folders
 */
function fingerprint(folders) {
  const sources = folders.flatMap((folder) => [
    join("crate", folder, "Cargo.toml"),
    ...readdirSync(join(root, "crate", folder, "src"), { recursive: true, encoding: "utf8" })
      .map((file) => join("crate", folder, "src", file))
      .filter((file) => statSync(join(root, file)).isFile())
      .sort(),
  ]);
  const hash = createHash("sha256");
  for (const file of [...RECIPE, ...sources]) {
    hash.update(file).update(readFileSync(join(root, file)));
  }
  return hash.digest("hex");
}

/**
 * @param {string} name
 * @param {boolean} fast
 */
function buildModule(name, fast) {
  const { crate, folders, level } = MODULES[name];
  const directory = join(root, "www/generated", name);
  const stampFile = join(directory, "stamp");
  const stamp = existsSync(stampFile) ? readFileSync(stampFile, "utf8") : "";
  const digest = fingerprint(folders);
  const profile = fast ? "fast" : "release";
  if (stamp === `release ${digest}` || stamp === `${profile} ${digest}`) return;
  if (stamp) writeFileSync(stampFile, "");

  console.error(`Building the ${name} module (${profile}).`);
  const { cargo, args, env } = wasmToolchain();
  const target = targetDirectory("wasm");
  run(cargo, ["build", "-p", crate, "--profile", profile, "--target-dir", target, ...args], {
    env,
  });

  const compiled = join(target, TARGET, profile, `${crate.replace("-", "_")}.wasm`);
  const tool = [
    "-p",
    "lnsum-bindgen",
    "--profile",
    "tool",
    "--target-dir",
    targetDirectory("tool"),
  ];
  run("cargo", ["run", "--quiet", ...tool, "--", compiled, directory, name]);

  if (!fast) {
    const module = join(directory, `${name}_bg.wasm`);
    runNpmProgram("binaryen", "wasm-opt", [level, "--strip-debug", module, "-o", module]);
  }
  writeFileSync(stampFile, `${profile} ${digest}`);
}

/**
 * Builds the modules whose sources have changed.
 * @param {{ names?: string[], fast?: boolean }} [options] `fast` leaves out LTO and wasm-opt
 */
export function buildWasm({ names = Object.keys(MODULES), fast = false } = {}) {
  for (const name of names) {
    if (!Object.hasOwn(MODULES, name)) {
      throw new Failure(
        `There is no module "${name}": choose from ${Object.keys(MODULES).join(", ")}.`,
      );
    }
    if (existsSync(join(root, "crate", MODULES[name].folders[0], "Cargo.toml")))
      buildModule(name, fast);
  }
}
