// Timing, and printing what was timed.

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Long enough for V8 to replace its quickly compiled wasm with optimised code. */
const WARM_UP_MS = 300;

/** The times of `repeats` runs, in milliseconds, after a warm-up. */
export function times(work: () => unknown, repeats: number): number[] {
  for (let spent = 0; spent < WARM_UP_MS; ) spent += milliseconds(work);
  return Array.from({ length: repeats }, () => milliseconds(work));
}

/** `count` evenly spaced points in (from, to]. */
export function grid(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 1)) / count);
}

/** Three significant digits. */
export function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });
}

/** A Markdown table. */
export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows]
    .map((row) => `| ${row.join(" | ")} |`)
    .join("\n");
}
