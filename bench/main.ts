// Prints the benchmarks' tables. With --write, it also puts them into docs/performance.md.

import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Failure, main, root } from "../scripts/lib/shell.js";
import { init } from "../www/lib/index.ts";
import { growth } from "./growth.ts";
import { page } from "./page.ts";
import { peers } from "./peers.ts";

const SECTIONS: Record<string, () => string | Promise<string>> = { peers, page, growth };

/** Replaces what stands between a section's two markers in the doc. */
function write(name: string, text: string): void {
  const doc = join(root, "docs/performance.md");
  const [start, end] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const old = readFileSync(doc, "utf8");
  if (!old.includes(start) || !old.includes(end))
    throw new Failure(`${doc} has lost ${start} or ${end}.`);
  writeFileSync(doc, `${old.split(start)[0]}${start}\n${text}\n${end}${old.split(end)[1]}`);
}

await main(async () => {
  const { values, positionals } = parseArgs({
    options: { write: { type: "boolean" } },
    allowPositionals: true,
  });
  const known = Object.keys(SECTIONS);
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown)
    throw new Failure(`No benchmark is called "${unknown}": choose from ${known.join(", ")}.`);

  await init();
  const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}`;
  for (const name of positionals.length > 0 ? positionals : known) {
    const text = `${await SECTIONS[name]()}\n\nMeasured on: ${machine}.`;
    console.log(`\n## ${name}\n\n${text}`);
    if (values.write) write(name, text);
  }
});
