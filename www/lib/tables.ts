// Reading samples, matrices and tables of terms from CSV, TSV and xlsx files, or from pasted text.

import * as wasm from "../generated/tables/tables.js";
import * as read from "./runtime/read.ts";
import { tables } from "./runtime/tables.ts";
import type { TermDescription } from "./term.ts";

/** The bytes of a file, or pasted text. */
export type TableSource = string | ArrayBuffer | ArrayBufferView;

/** Settings that settle what a file leaves open. Each is found from the file by default. */
export interface TableOptions {
  /** The decimal mark. */
  decimal?: "." | ",";
  /** What separates the cells of a text; "none" for a single column. */
  delimiter?: "," | ";" | "\t" | "|" | " " | "none";
  /** The name of a workbook's sheet. */
  sheet?: string;
}

export interface SampleOptions extends TableOptions {
  /** The column's heading, in any case, or its position from 0. */
  column?: string | number;
  /** Called now and then with the fraction that has been read. */
  onProgress?: (fraction: number) => void;
}

export interface MatrixOptions extends TableOptions {
  /** The terms' names. The labels are matched to them, and the result comes in their order. */
  names?: readonly string[];
  /** What the entries are; by default the diagonal tells. */
  kind?: "correlation" | "covariance";
}

export interface TermsOptions extends TableOptions {
  /** For a table without a header: the form of its two numbers, which a weight may follow. */
  form?: "mu-sigma" | "mean-sd" | "mean-cv" | "quantiles" | "error-factor" | "decibels";
  /** The level of error factors, or the probability between low and high, where the table has none. */
  level?: number;
}

/** What a reader left out or assumed. Show it to whoever brought the file. */
export interface TableReport {
  /** How many rows could not be used. */
  skippedCount: number;
  /** The first 10,000 of them. Lines count from 1. */
  skipped: { line: number; text: string; reason: string }[];
  notes: string[];
}

export interface SampleTable extends TableReport {
  /** The positive numbers of the column, in the file's order. */
  values: Float64Array;
  /** The heading of the column that was read. */
  column: string;
  /** Every column that holds numbers. */
  columns: string[];
}

export interface MatrixTable {
  /** The whole symmetric matrix, in fractions. It is never repaired. */
  values: number[][];
  labels: string[] | null;
  kind: "correlation" | "covariance";
  notes: string[];
}

export interface TermsTable extends TableReport {
  terms: (TermDescription & { name: string; weight: number })[];
}

/** A table that cannot be read. Where it is only ambiguous, `option` settles it. */
export class TableError extends Error {
  override readonly name = "TableError";
  /** The option to set, such as "column" or "decimal". */
  readonly option: string | undefined;
  /** The values of that option that suit this table. */
  readonly choices: (string | number)[];

  /** @internal */
  constructor(refusal: { message: string; option?: string; choices?: string[] }) {
    super(refusal.message);
    this.option = refusal.option;
    this.choices = refusal.choices?.map((text) => (this.option === "level" ? +text : text)) ?? [];
  }
}

/** As in the readers' `limits.rs`; checked here too, before the bytes are copied. */
const MOST_BYTES = 200_000_000;
/** Wasm memory never shrinks, so the module starts afresh after a file this large. */
const LARGE_BYTES = 4_000_000;

const common = {
  decimal: read.choice([".", ","]),
  delimiter: read.choice([",", ";", "\t", "|", " ", "none"]),
  sheet: read.text,
};
const readSampleOptions = read.record({
  ...common,
  column: (value, field) =>
    typeof value === "string" ? value : read.whole(0, 16_383)(value, field),
  onProgress(value, field) {
    if (typeof value !== "function") throw read.invalid(field, value, "a function");
    return value;
  },
});
const readMatrixOptions = read.record({
  ...common,
  names: read.list(read.text, 2000),
  kind: read.choice(["correlation", "covariance"]),
});
const readTermsOptions = read.record({
  ...common,
  form: read.choice(["mu-sigma", "mean-sd", "mean-cv", "quantiles", "error-factor", "decibels"]),
  level(value, field) {
    const level = read.number(value, field);
    if (!(level > 0 && level < 1)) throw read.invalid(field, value, "between 0 and 1");
    return level;
  },
});

/** Refuses a file by its size alone, so that nobody need load it first. @internal */
export function checkSize(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  const message = `The file has ${Math.ceil(bytes / 1e6)} MB: the limit is ${MOST_BYTES / 1e6} MB.`;
  throw new TableError({ message });
}

function bytesOf(source: unknown): Uint8Array {
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (Object.prototype.toString.call(source) === "[object ArrayBuffer]") {
    return new Uint8Array(source as ArrayBuffer);
  }
  throw read.invalid("the table", source, "a string, an ArrayBuffer or a Uint8Array");
}

function run<T>(
  source: TableSource,
  options: object,
  reader: (bytes: Uint8Array, options: string) => T,
): T {
  const bytes = bytesOf(source);
  checkSize(bytes.length);
  try {
    return tables.call(() => reader(bytes, JSON.stringify(options)));
  } catch (refusal) {
    throw typeof refusal === "string" ? new TableError(JSON.parse(refusal)) : refusal;
  } finally {
    if (bytes.length > LARGE_BYTES) tables.call(wasm.__wbg_reset_state);
  }
}

/**
 * Reads a column of positive numbers. Rows that cannot be used are counted and listed.
 * @throws A `TableError` that names the cause.
 */
export function readSample(source: TableSource, options: SampleOptions = {}): SampleTable {
  const { onProgress = () => {}, ...settings } = readSampleOptions(options, "the options");
  const [values, rest] = run(source, settings, (bytes, json) =>
    wasm.readSample(bytes, json, onProgress),
  );
  return { values, ...JSON.parse(rest) };
}

/**
 * Reads a correlation or covariance matrix: labelled or not, whole or one triangle.
 * @throws A `TableError` that names the cause.
 */
export function readMatrix(source: TableSource, options: MatrixOptions = {}): MatrixTable {
  return JSON.parse(run(source, readMatrixOptions(options, "the options"), wasm.readMatrix));
}

/**
 * Reads a table of named, weighted terms, each in any form that `Term` takes.
 * @throws A `TableError` that names the cause.
 */
export function readTerms(source: TableSource, options: TermsOptions = {}): TermsTable {
  return JSON.parse(run(source, readTermsOptions(options, "the options"), wasm.readTerms));
}
