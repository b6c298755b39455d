// Keeping the measured tables in docs/ up to date.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, root } from "./shell.js";

/**
 * Replaces what stands between a section's two markers in a page of the docs.
 * @param {string} page
 * @param {string} name
 * @param {string} text
 */
export function writeSection(page, name, text) {
  const doc = join(root, "docs", page);
  const [start, end] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const old = readFileSync(doc, "utf8");
  if (!old.includes(start) || !old.includes(end))
    throw new Failure(`${doc} has lost ${start} or ${end}.`);
  writeFileSync(doc, `${old.split(start)[0]}${start}\n${text}\n${end}${old.split(end)[1]}`);
}
