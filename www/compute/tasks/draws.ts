import type { Context } from "../context.ts";

/** Simulated values of the page's sum, as a CSV file. */
export default function draws(
  { count, seed }: { count: number; seed: number },
  context: Context,
): Blob {
  const values = context.sum.draws(count, { seed });
  return new Blob(["sum\r\n", values.join("\r\n"), "\r\n"], { type: "text/csv" });
}
