// Which TypeScript files import which. Imports of types and imports on demand count too.

import { readFileSync } from "node:fs";
import { join, posix } from "node:path";

const RELATIVE_IMPORT = /\b(?:from|import|new URL)\s*\(?\s*"(\.\.?\/[^"]+)"/g;

/**
 * @param {string} directory
 * @param {string[]} files relative to it, with forward slashes
 * @returns {Map<string, string[]>}
 */
export function typescriptImports(directory, files) {
  return new Map(
    files.map((file) => {
      const targets = [...readFileSync(join(directory, file), "utf8").matchAll(RELATIVE_IMPORT)]
        .map(([, path]) => posix.join(posix.dirname(file), path))
        .filter((target) => files.includes(target));
      return [file, targets];
    }),
  );
}
