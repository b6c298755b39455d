// npm run accuracy -- [models]: measures the tables of docs/accuracy.md, and writes them there.

import { writeSection } from "./lib/docs.js";
import { Failure, main, output } from "./lib/shell.js";

/**
 * The table rows that some of the engine's tests print, under a header.
 * @param {string[]} selection
 * @param {string[]} header
 */
function measure(selection, header) {
  const printed = output("cargo", ["test", "--quiet", ...selection, "--", "--show-output"], {
    env: { ...process.env, LNSUM_MODELS: process.argv[2] ?? "40" },
    maxBuffer: 1e8,
  });
  if (!printed) throw new Failure(`These tests failed: cargo test ${selection.join(" ")}`);
  const rows = printed.split("\n").filter((line) => line.startsWith("| "));
  return [`| ${header.join(" | ")} |`, `|${" --- |".repeat(header.length)}`, ...rows].join("\n");
}

await main(() => {
  const tables = {
    reference: measure(
      ["--test", "suite", "every_exact_case"],
      ["Model", "Route", "Left tail", "Body", "Right tail", "The reference's own"],
    ),
    coverage: measure(
      ["--lib", "crosscheck"],
      ["Models", "Drawn", "Values", "Faults", "Closest call", "Body bound", "Tail bound"],
    ),
  };
  for (const [name, table] of Object.entries(tables)) {
    console.log(`\n${table}`);
    writeSection("accuracy.md", name, table);
  }
});
