// Prints the benchmarks' tables. With --write, it also puts them into docs/performance.md.

import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { writeSection } from "../scripts/lib/docs.js";
import { Failure, main } from "../scripts/lib/shell.js";
import { init } from "../www/lib/index.ts";
import { claims } from "./claims.ts";
import { growth } from "./growth.ts";
import { page } from "./page.ts";
import { paths } from "./paths.ts";
import { peers } from "./peers.ts";
import { routes } from "./routes.ts";

const SECTIONS: Record<string, () => string | Promise<string>> = {
  peers,
  routes,
  paths,
  claims,
  page,
  growth,
};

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
    if (values.write) writeSection("performance.md", name, text);
  }
});
