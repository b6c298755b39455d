// npm run accuracy -- [reference] [precise] [random] [hedged]: measures the tables of
// docs/accuracy.md, or the named ones, and writes them there.

import { writeSection } from "./lib/docs.js";
import { Failure, main, output } from "./lib/shell.js";

/**
 * The engine's tests that print each table's rows, and how many random models they draw for a row.
 * @type {Record<string, { tests: string[], skipped?: string, models: number, header: string }>}
 */
const TABLES = {
  reference: {
    tests: ["--test", "suite", "every_exact_case"],
    models: 0,
    header: "Model | Route | Left tail | Body | Right tail | The reference's own",
  },
  precise: {
    tests: ["--lib", "internal::crosscheck"],
    models: 10,
    header: "Models | Drawn | Values | Faults | Closest call | Body bound | Tail bound",
  },
  random: {
    tests: ["--lib", "internal::coverage"],
    skipped: "coverage::hedged::",
    models: 5,
    header: "Models | Drawn | Values | Covered | Bound over error | Body to 1e-3 | Tails to 5%",
  },
  hedged: {
    tests: ["--lib", "internal::coverage::hedged::"],
    models: 300,
    header: "Route | Books | Values | Covered | Largest error over bound | Converged",
  },
};

/** @param {(typeof TABLES)[string]} table */
function measure({ tests, skipped, models, header }) {
  const options = ["--show-output", ...(skipped ? ["--skip", skipped] : [])];
  const printed = output("cargo", ["test", "--quiet", ...tests, "--", ...options], {
    env: { ...process.env, LNSUM_MODELS: String(models) },
    maxBuffer: 1e8,
  });
  if (!printed)
    throw new Failure(`This failed: LNSUM_MODELS=${models} cargo test ${tests.join(" ")}`);
  const rows = printed.split("\n").filter((line) => line.startsWith("| "));
  const rule = `|${" --- |".repeat(header.split("|").length)}`;
  return [`| ${header} |`, rule, ...rows.sort()].join("\n");
}

await main(() => {
  const known = Object.keys(TABLES);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : known) {
    if (!known.includes(name))
      throw new Failure(`No table is called "${name}": choose from ${known.join(", ")}.`);
    const table = measure(TABLES[name]);
    console.log(`\n${table}`);
    writeSection("accuracy.md", name, table);
  }
});
