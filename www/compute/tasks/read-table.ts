// Reads a file or pasted text. The readers' wasm is fetched only now.

import { tables } from "../../lib/runtime/tables.ts";
import { checkSize, readMatrix, readSample, readTerms, TableError } from "../../lib/tables.ts";
import type { Reply } from "../protocol.ts";

export interface TableRequest {
  kind: "sample" | "matrix" | "terms";
  source: Blob | string;
  options: object;
}

export type TableReply<T> = { table: T } | Pick<TableError, "message" | "option" | "choices">;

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
    return { table: (kind === "matrix" ? readMatrix : readTerms)(content, options) };
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    return { message: error.message, option: error.option, choices: error.choices };
  }
}
