// The layers of the code, and the check that each imports only from itself and those before it.

import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { rustImports } from "./imports/rust.js";
import { typescriptImports } from "./imports/typescript.js";
import { root } from "./shell.js";

/**
 * Each folder's layers, from the lowest. A layer lists its folders, or its files without their
 * endings. A folder with no layers is checked only for cycles.
 * @type {Record<string, string[][]>}
 */
const LAYERS = {
  www: [
    ["lib"],
    ["state"],
    ["compute"],
    ["ui"],
    ["controls"],
    ["figure"],
    ["views", "lessons", "editor"],
    ["app", "offline", "main"],
  ],
  "crate/engine/src": [
    ["base"],
    ["numeric"],
    ["model"],
    ["law"],
    ["routes"],
    ["plan"],
    ["methods"],
    ["api", "lib"],
  ],
  "crate/tables/src": [],
  "crate/plots/src": [],
};

/**
 * Within a layer, a module's files may use the types and traits of their `mod.rs`, which calls them.
 * @param {Map<string, string[]>} imports
 */
function withoutParents(imports) {
  /** @type {(file: string, target: string) => boolean} */
  const isParent = (file, target) =>
    target.endsWith("/mod.rs") && file.startsWith(target.replace(/mod\.rs$/, ""));
  return new Map(
    [...imports].map(([file, targets]) => [file, targets.filter((to) => !isParent(file, to))]),
  );
}

/**
 * One shortest cycle through each group of files that import each other.
 * @param {Map<string, string[]>} imports
 */
function cycles(imports) {
  /** @type {string[][]} */
  const found = [];
  for (const start of imports.keys()) {
    // The map grows while it is read, which makes this a breadth-first search.
    const routes = new Map([[start, [start]]]);
    for (const [file, route] of routes) {
      const targets = imports.get(file) ?? [];
      if (targets.includes(start)) {
        const isKnown = found.some((cycle) => cycle.includes(start));
        if (!isKnown) found.push([...route, start]);
        break;
      }
      for (const next of targets) if (!routes.has(next)) routes.set(next, [...route, next]);
    }
  }
  return found;
}

/**
 * What is wrong with the imports of the Rust or TypeScript files in a directory, one fault a line.
 * @param {string} directory
 * @param {string[][]} layers
 */
export function importFaults(directory, layers) {
  const files = readdirSync(directory, { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => /\.(rs|ts)$/.test(file) && !file.startsWith("generated/"))
    .sort();
  const imports = (files.includes("lib.rs") ? rustImports : typescriptImports)(directory, files);
  /** @param {string} file */
  const rank = (file) => layers.findIndex((layer) => layer.includes(file.split(/[/.]/)[0]));
  const faults = [...imports].flatMap(([file, targets]) => {
    if (layers.length > 0 && rank(file) < 0) return [`${file} is in no layer`];
    const higher = targets.filter((target) => rank(target) > rank(file));
    return higher.map((target) => `${file} imports ${target}, of a higher layer`);
  });
  const checked = layers.length > 0 ? withoutParents(imports) : imports;
  return [...faults, ...cycles(checked).map((cycle) => `a cycle: ${cycle.join(" → ")}`)];
}

export const layerFaults = () =>
  Object.entries(LAYERS).flatMap(([folder, layers]) =>
    importFaults(join(root, folder), layers).map((fault) => `${folder}: ${fault}`),
  );
