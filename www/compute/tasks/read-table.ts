// Reads a file or pasted text. The readers' wasm is fetched only now.

import { tables } from "../../lib/runtime/tables.ts";
import { LognormalSum } from "../../lib/sum.ts";
import {
  checkSize,
  type Preview,
  readMatrix,
  readSample,
  readTermsWithPreview,
  TableError,
  type TermsTable,
} from "../../lib/tables.ts";
import { modelOf, Term } from "../../lib/term.ts";
import type { Reply } from "../protocol.ts";

export interface TableRequest {
  kind: "sample" | "matrix" | "terms";
  source: Blob | string;
  options: object;
}

/** A table of terms comes with its `preview`, and with the `mean` of their sum if they make one. */
export type TableReply<T> = { preview?: Preview } & (
  | { table: T; mean?: number }
  | Pick<TableError, "reason" | "option" | "choices">
);

/** The mean needs no dependence. Why terms make no sum is for the editor to say. */
function meanOf({ terms, shift }: TermsTable): number | undefined {
  try {
    const sum = new LognormalSum({ ...modelOf(terms), shift });
    sum.free();
    return sum.mean;
  } catch {
    return undefined;
  }
}

/** The page states holdings by their yearly figures, so daily or monthly ones are restated. */
function withYearlyRates(table: TermsTable): TermsTable {
  const { periodsPerYear } = table;
  if (!periodsPerYear) return table;
  const terms = table.terms.map((term) => {
    if (!("volatility" in term)) return term;
    const horizon = (term.horizon ?? 1) / periodsPerYear;
    return { ...term, ...new Term(term).returns(horizon), horizon };
  });
  return {
    ...table,
    terms,
    notes: [...table.notes, "The terms below show the yearly figures that these come to."],
    assumptions: [...table.assumptions, { kind: "period", choices: [], harmless: true }],
  };
}

export default async function readTable({
  kind,
  source,
  options,
}: TableRequest): Promise<TableReply<unknown>> {
  // The reader runs without a pause, so it reports for itself.
  const onProgress = (fraction: number) =>
    postMessage({ type: "progress", fraction } satisfies Reply);
  try {
    if (typeof source !== "string") checkSize(source.size);
    await tables.start();
    const content = typeof source === "string" ? source : await source.arrayBuffer();
    if (kind === "sample") return { table: readSample(content, { ...options, onProgress }) };
    if (kind === "matrix") return { table: readMatrix(content, options) };
    // On the page an amount is itself, so that "500k" can be asked of a table in millions.
    const { preview, ...asRead } = readTermsWithPreview(content, { scale: "apply", ...options });
    const table = withYearlyRates(asRead);
    return { table, preview, mean: meanOf(table) };
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    const { reason, option, choices, preview } = error;
    return { reason, option, choices, preview };
  }
}
