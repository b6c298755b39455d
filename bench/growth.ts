// Time and memory at the usual size of each input, and at ten times that.

import { output } from "../scripts/lib/shell.js";
import { CASES } from "./growth-cases.ts";
import { rounded, table } from "./measure.ts";

/** Each size runs in a new process, because wasm memory never shrinks. */
function measure(index: number, size: number): { ms: number; megabytes: number } {
  const args = ["--import", "tsx", "bench/growth-run.ts", String(index), String(size)];
  return JSON.parse(output(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] }) ?? "");
}

export function growth(): string {
  const rows = CASES.map(({ work, input, usual }, index) => {
    const [small, large] = [usual, 10 * usual].map((size) => measure(index, size));
    return [
      work,
      `${input}: ${rounded(usual)} → ${rounded(10 * usual)}`,
      `${rounded(small.ms)} → ${rounded(large.ms)}`,
      `${rounded(large.ms / small.ms)}×`,
      `${rounded(small.megabytes)} → ${rounded(large.megabytes)}`,
    ];
  });
  return table(["Work", "Size", "Time, ms", "Growth", "Wasm memory, MB"], rows);
}
