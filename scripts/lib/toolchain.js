// Finding, or installing, a Rust toolchain that compiles to WebAssembly.

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { aptCommand, installDebianPackages } from "./install.js";
import { attempt, Failure, output, which } from "./shell.js";

/**
 * @typedef {object} Toolchain
 * @property {string} cargo
 * @property {string[]} args what every cargo command for wasm needs
 * @property {NodeJS.ProcessEnv} env
 */

export const TARGET = "wasm32-unknown-unknown";

const DEBIAN_PACKAGES = [
  "rustc-web",
  "cargo-web",
  "rust-web-src",
  "rust-web-llvm",
  "lld-22",
  "rust-web-clippy",
];

/** rustup retries a blocked download for minutes; a working one takes seconds. */
const RUSTUP_PATIENCE_MS = 90_000;

/** @returns {Toolchain | undefined} the user's own toolchain, if it has the target */
function withTarget() {
  const libraries = output("rustc", ["--print", "target-libdir", "--target", TARGET]);
  if (!libraries || !existsSync(libraries)) return undefined;
  return { cargo: "cargo", args: ["--target", TARGET], env: process.env };
}

/** @returns {Toolchain | undefined} Debian's, which builds the standard library from source */
function fromDebian() {
  const sysroot = output("/usr/bin/rustc", ["--print", "sysroot"]);
  const isComplete =
    sysroot !== undefined &&
    existsSync("/usr/bin/cargo") &&
    existsSync(join(sysroot, "lib/rustlib/src/rust/library/Cargo.toml")) &&
    which("wasm-ld-22") !== undefined;
  if (!isComplete) return undefined;
  return {
    cargo: "/usr/bin/cargo",
    args: ["--target", TARGET, "-Zbuild-std=std,panic_abort"],
    env: {
      ...process.env,
      PATH: `/usr/bin${delimiter}${process.env.PATH}`,
      RUSTC: "/usr/bin/rustc",
      RUSTC_BOOTSTRAP: "1",
    },
  };
}

/** @returns {Toolchain} */
function install() {
  if (which("rustup"))
    attempt("rustup", ["target", "add", TARGET], { timeout: RUSTUP_PATIENCE_MS });
  const toolchain = withTarget() ?? (installDebianPackages(DEBIAN_PACKAGES) && fromDebian());
  if (toolchain) return toolchain;
  throw new Failure(
    "Rust's WebAssembly target is missing and could not be installed. With rustup, run:\n" +
      `  rustup target add ${TARGET}\nOr, on Debian 12:\n  ${aptCommand(DEBIAN_PACKAGES)}`,
  );
}

/**
 * Less inlining and unrolling than opt-level 3 does by itself, with its use of SIMD kept. That takes a
 * sixth off the engine's size, and halves its build. Hot kernels are marked `#[inline(always)]`.
 */
const COMPACT_CODE = [
  "-inline-threshold=10",
  "-inlinehint-threshold=50",
  "-unroll-runtime=false",
  "-unroll-allow-partial=false",
  "-unroll-threshold-aggressive=150",
].map((option) => `-Cllvm-args=${option}`);

/** Panic messages name their source files, which would put the builder's home in the module. */
const RELEASE_FLAGS = [`--remap-path-prefix=${homedir()}=~`];

/**
 * @param {"fast" | "release"} profile
 * @param {boolean} isCompact whether to build smaller code
 * @returns {Toolchain} one that builds wasm with SIMD on
 */
export function wasmToolchain(profile, isCompact) {
  const { cargo, args, env } = withTarget() ?? fromDebian() ?? install();
  const flags = ["-Ctarget-feature=+simd128", ...(profile === "release" ? RELEASE_FLAGS : [])];
  if (isCompact) flags.push(...COMPACT_CODE);
  const settings = {
    CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f"),
    CARGO_PROFILE_RELEASE_PANIC: "abort",
  };
  return { cargo, args, env: { ...env, ...settings } };
}
