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
import { allOf, Failure, root, start } from "./shell.js";
import { TARGET, wasmToolchain } from "./toolchain.js";

/** @typedef {"fast" | "release"} Profile */

/**
 * Each module's crate, and the folders under crate/ that it is built from. A release builds those
 * of the first view as compact code. That would halve the speed of the readers, which load later.
 * @type {Record<string, { crate: string, folders: string[], isInFirstView: boolean }>}
 */
const MODULES = {
  engine: { crate: "lnsum-wasm", folders: ["wasm", "engine"], isInFirstView: true },
  plots: { crate: "lnsum-plots", folders: ["plots"], isInFirstView: true },
  tables: { crate: "lnsum-tables", folders: ["tables"], isInFirstView: false },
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
 * @param {string} name
 */
function fingerprint(name) {
  const sources = MODULES[name].folders.flatMap((folder) => [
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
 * Finished modules are kept beside cargo's files, so checkouts that share those share them too.
 * @param {string} name
 * @param {Profile} profile
 */
const finishedFolder = (name, profile) => targetDirectory(join("modules", profile, name));

/** @param {string} name */
const generatedFolder = (name) => join(root, "www/generated", name);

/** @param {string} directory */
function stampOf(directory) {
  const file = join(directory, "stamp");
  return existsSync(file) ? readFileSync(file, "utf8") : "";
}

/**
 * Compiles modules, and writes each with its glue into its finished folder. The compact modules,
 * the others and the glue's generator each get a cargo of their own, since linking a module keeps only one core busy.
 * @param {string[]} names
 * @param {Profile} profile
 */
async function compile(names, profile) {
  console.error(`Building the WebAssembly modules (${profile}): ${names.join(", ")}.`);
  /** @param {string} name */
  const isCompact = (name) => profile === "release" && MODULES[name].isInFirstView;
  /** @param {boolean} compact */
  const targetOf = (compact) => targetDirectory(compact ? "wasm-compact" : "wasm");

  /** @param {boolean} compact */
  function startCargo(compact) {
    const group = names.filter((name) => isCompact(name) === compact);
    if (group.length === 0) return [];
    const { cargo, args, env } = wasmToolchain(profile, compact);
    const crates = group.flatMap((name) => ["-p", MODULES[name].crate]);
    const options = ["--profile", profile, "--target-dir", targetOf(compact), ...args];
    return [start(cargo, ["build", ...crates, ...options], { env })];
  }

  const generator = ["--quiet", "-p", "lnsum-bindgen", "--profile", "tool"];
  generator.push("--target-dir", targetDirectory("tool"));
  await allOf([...[true, false].flatMap(startCargo), start("cargo", ["build", ...generator])]);

  /** @param {string} name */
  function writeGlue(name) {
    const file = `${MODULES[name].crate.replace("-", "_")}.wasm`;
    const compiled = join(targetOf(isCompact(name)), TARGET, profile, file);
    const directory = finishedFolder(name, profile);
    rmSync(directory, { recursive: true, force: true });
    // The names of functions serve a profiler or a stack trace, but not a visitor.
    const flags = profile === "fast" ? ["--keep-names"] : [];
    return start("cargo", ["run", ...generator, "--", compiled, directory, name, ...flags]);
  }
  await allOf(names.map(writeGlue));
}

/**
 * Builds the modules whose sources have changed. The compilers are at work when this returns its promise.
 * @param {{ names?: string[], fast?: boolean }} [options] `fast` optimises less, and rebuilds only what changed
 */
export async function buildWasm({ names = Object.keys(MODULES), fast = false } = {}) {
  const unknown = names.find((name) => !Object.hasOwn(MODULES, name));
  if (unknown !== undefined) {
    const known = Object.keys(MODULES).join(", ");
    throw new Failure(`There is no module "${unknown}": choose from ${known}.`);
  }
  const profile = fast ? "fast" : "release";
  const outdated = names
    .map((name) => ({ name, digest: fingerprint(name) }))
    .map(({ name, digest }) => ({ name, digest, stamp: `${profile} ${digest}` }))
    // A release build serves where a fast one is asked for.
    .filter(
      ({ name, digest, stamp }) =>
        ![stamp, `release ${digest}`].includes(stampOf(generatedFolder(name))),
    );
  const unbuilt = outdated
    .filter(({ name, stamp }) => stampOf(finishedFolder(name, profile)) !== stamp)
    .map(({ name }) => name);
  if (unbuilt.length > 0) await compile(unbuilt, profile);
  for (const { name, stamp } of outdated) {
    writeFileSync(join(finishedFolder(name, profile), "stamp"), stamp);
    rmSync(generatedFolder(name), { recursive: true, force: true });
    cpSync(finishedFolder(name, profile), generatedFolder(name), { recursive: true });
  }
}
