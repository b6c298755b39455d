// Which files of a crate use which. A path is followed through re-exports to the file that defines
// its item. Declaring a module, re-exporting an item, comments and tests are not uses.

import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @typedef {object} Module
 * @property {string} file
 * @property {string[]} path from the crate's root
 * @property {string} code without its `use` declarations
 * @property {{ name: string, path: string[] }[]} uses the name of a glob import is "*"
 */

const COMMENT_OR_TEXT =
  /\/\/.*|\/\*[\s\S]*?\*\/|\bb?r(#*)"[\s\S]*?"\1|"(?:\\[\s\S]|[^"\\])*"|'(?:\\.|[^'\\])'/gu;
const USE = /\buse\s+([^;]+);/g;
const PATH = /(?<![\w:.])\w+(?:::\w+)*/g;
const FOR_TESTS =
  /#\[cfg\(test\)\]\s*(?:#\[[^\]]*\]\s*)*(?:pub(?:\([^)]*\))?\s+)?(?:mod|use|fn|impl)\b[^;{]*[;{]/;

/**
 * @param {string} source
 * @returns {string}
 */
function withoutTests(source) {
  const found = FOR_TESTS.exec(source);
  if (!found) return source;
  let end = found.index + found[0].length;
  for (let depth = found[0].endsWith("{") ? 1 : 0; depth > 0 && end < source.length; end++) {
    if (source[end] === "{") depth++;
    if (source[end] === "}") depth--;
  }
  return source.slice(0, found.index) + withoutTests(source.slice(end));
}

/**
 * The entries of a `use` declaration, such as `a::{b, c::{self, d as e}}`.
 * @param {string} tree
 */
function entriesOf(tree) {
  /** @type {Module["uses"]} */
  const entries = [];
  /** @type {string[][]} */
  const prefixes = [[]];
  for (const [, text, mark] of tree.matchAll(/([^{},]*)([{},]|$)/g)) {
    const [written, alias] = text.trim().split(/\s+as\s+/);
    const parts = written.split("::").filter(Boolean);
    const path = [...prefixes[0], ...parts].filter((part) => part !== "self");
    if (mark === "{") prefixes.unshift(path);
    else if (parts.length > 0) entries.push({ name: alias ?? path[path.length - 1], path });
    if (mark === "}") prefixes.shift();
  }
  return entries;
}

/**
 * The modules that the crate's root declares, and they in turn, by their paths.
 * @param {string} directory
 * @param {string[]} files
 */
function readModules(directory, files) {
  /** @type {Map<string, Module>} */
  const modules = new Map();
  /** @type {(file: string, path: string[]) => void} */
  const visit = (file, path) => {
    const text = readFileSync(join(directory, file), "utf8");
    const source = withoutTests(text.replace(COMMENT_OR_TEXT, " "));
    const uses = [...source.matchAll(USE)].flatMap(([, tree]) => entriesOf(tree));
    const code = source.replace(USE, "").replace(/\bmod \w+;/g, "");
    modules.set(path.join("/"), { file, path, code, uses });
    for (const [, name] of source.matchAll(/\bmod (\w+);/g)) {
      const stem = [...path, name].join("/");
      const child = [`${stem}.rs`, `${stem}/mod.rs`].find((file) => files.includes(file));
      if (child) visit(child, [...path, name]);
    }
  };
  visit("lib.rs", []);
  return modules;
}

/**
 * @param {string} directory a crate's src
 * @param {string[]} files relative to it, with forward slashes
 * @returns {Map<string, string[]>}
 */
export function rustImports(directory, files) {
  const modules = readModules(directory, files);
  /** @param {string[]} path */
  const moduleAt = (path) => modules.get(path.join("/"));

  /**
   * Where a path that is written in `module` leads: to a module, or to an item that it defines.
   * @param {Module | undefined} module
   * @param {string[]} path
   * @param {object[]} followed the imports on the way here, which are not followed again
   * @returns {{ module: Module, isItem: boolean } | undefined}
   */
  function resolve(module, [name, ...rest], followed = []) {
    if (!module || name === undefined) return module && { module, isItem: false };
    if (name === "self") return resolve(module, rest, followed);
    if (name === "crate") return resolve(moduleAt([]), rest, followed);
    if (name === "super") return resolve(moduleAt(module.path.slice(0, -1)), rest, followed);
    const child = moduleAt([...module.path, name]);
    if (child && rest.length > 0) return resolve(child, rest, followed);
    const definition = `\\b(?:struct|enum|trait|type|fn|const|static|mod|macro_rules!) ${name}\\b`;
    const imports = module.uses.filter((entry) => !followed.includes(entry));
    const named = imports.find((entry) => entry.name === name);
    if (named) return resolve(module, [...named.path, ...rest], [...followed, named]);
    if (new RegExp(definition).test(module.code)) return { module, isItem: true };
    for (const glob of imports.filter((entry) => entry.name === "*")) {
      const found = resolve(
        module,
        [...glob.path.slice(0, -1), name, ...rest],
        [...followed, glob],
      );
      if (found) return found;
    }
    return child && { module: child, isItem: false };
  }

  /** @param {Module} module */
  function usedBy(module) {
    const written = [...new Set(module.code.match(PATH))].map((path) => path.split("::"));
    const used = written.flatMap((path) => {
      const found = resolve(module, path);
      return found?.isItem && found.module !== module ? [found.module.file] : [];
    });
    return [...new Set(used)];
  }

  return new Map([...modules.values()].map((module) => [module.file, usedBy(module)]));
}
