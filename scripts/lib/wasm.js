// Building the wasm modules into www/generated/<name>/.

import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { runNpmProgram } from "./install.js";
import { Failure, root, run } from "./shell.js";
import { withTraps } from "./starter.js";
import { TARGET, wasmToolchain } from "./toolchain.js";

/**
 * Each module's crate, the folders under crate/ that it is built from, and wasm-opt's level.
 * @type {Record<string, { crate: string, folders: string[], level: string }>}
 */
export const MODULES = {
  engine: { crate: "lnsum-wasm", folders: ["wasm", "engine"], level: "-Os" },
  plots: { crate: "lnsum-plots", folders: ["plots"], level: "-Oz" },
  tables: { crate: "lnsum-tables", folders: ["tables"], level: "-Os" },
};

const RECIPE = [
  "Cargo.toml",
  "Cargo.lock",
  "crate/bindgen/src/main.rs",
  "scripts/lib/starter.js",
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
 * Compiles a module, and writes it with its glue into `directory`.
 * @param {string} name
 * @param {"fast" | "release"} profile
 * @param {string} directory
 */
function compile(name, profile, directory) {
  console.error(`Building the ${name} module (${profile}).`);
  const { crate, level } = MODULES[name];
  const { cargo, args, env } = wasmToolchain(profile);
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

  const modules = [join(directory, `${name}_bg.wasm`)];
  if (name === "engine") {
    modules.push(join(directory, "engine_starter.wasm"));
    writeFileSync(modules[1], withTraps(readFileSync(modules[0])));
  }
  if (profile === "fast") return;
  // Functions that are kept apart and sorted by name compress better.
  const passes = [level, "-ocimfs", "0", "--reorder-functions-by-name", "--strip-debug"];
  for (const module of modules)
    runNpmProgram("binaryen", "wasm-opt", [...passes, module, "-o", module]);
}

/** @param {string} directory */
function stampOf(directory) {
  const file = join(directory, "stamp");
  return existsSync(file) ? readFileSync(file, "utf8") : "";
}

/**
 * Finished modules are kept beside cargo's files, so checkouts that share those share them too.
 * @param {string} name
 * @param {"fast" | "release"} profile
 */
function buildModule(name, profile) {
  const digest = fingerprint(MODULES[name].folders);
  const stamp = `${profile} ${digest}`;
  const generated = join(root, "www/generated", name);
  if ([stamp, `release ${digest}`].includes(stampOf(generated))) return;

  const finished = targetDirectory(join("modules", profile, name));
  if (stampOf(finished) !== stamp) {
    rmSync(finished, { recursive: true, force: true });
    compile(name, profile, finished);
    writeFileSync(join(finished, "stamp"), stamp);
  }
  cpSync(finished, generated, { recursive: true });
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
      buildModule(name, fast ? "fast" : "release");
  }
}
