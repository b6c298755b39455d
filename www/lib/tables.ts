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
  /** What the first row holds, where a heading such as 2023 could be a value. */
  firstRow?: "headings" | "values";
  /** Called now and then with the fraction that has been read. */
  onProgress?: (fraction: number) => void;
}

export interface MatrixOptions extends TableOptions {
  /** The terms' names. The labels are matched to them, and the result comes in their order. */
  names?: readonly string[];
  /** What the entries are; by default the diagonal tells. */
  kind?: "correlation" | "covariance";
  /** Takes the terms and pairs that the matrix leaves out as uncorrelated. */
  missing?: "zero";
}

const FORMS = [
  "mu-sigma",
  "mean-sd",
  "mean-cv",
  "quantiles",
  "error-factor",
  "decibels",
  "holding",
  "gsd",
  "mean-error-factor",
] as const;

const NAMED_ROLES = [
  "name",
  "weight",
  "value",
  "side",
  "mean",
  "sd",
  "cv",
  "variance",
  "median",
  "gsd",
  "errorFactor",
  "low",
  "high",
  "level",
  "mu",
  "sigma",
  "muDb",
  "sigmaDb",
  "expectedReturn",
  "volatility",
  "horizon",
  "count",
  "frequency",
  "frequencyVariance",
  "probability",
  "trials",
  "amount",
  "deductible",
  "limit",
  "constant",
  "ignore",
] as const;

/** What a column of a table of terms holds. "value" is a weight, and "p5" the 5th percentile. */
export type ColumnRole = (typeof NAMED_ROLES)[number] | `p${number}`;

export interface TermsOptions extends TableOptions {
  /** The roles of some or all columns, each by its heading or else by its position from 0. */
  columns?: Readonly<Record<string, ColumnRole>>;
  /** Whether these lines are terms, whatever they look like. */
  rows?: Readonly<Record<number, boolean>>;
  /** For a table without a header: the form of its two numbers, which a weight may follow. */
  form?: (typeof FORMS)[number];
  /** The level of error factors, or the probability between low and high, where the table has none. */
  level?: number;
  /** How returns, volatilities and probabilities are written where no % sign says. */
  rates?: "percent" | "fractions";
  /** Headings to read in place of the table's own, by the keys of the result's `columns`. */
  headings?: Readonly<Record<string, string>>;
  /** The keys of the columns in which an empty cell repeats the one above, as merged cells do. */
  fillDown?: readonly string[];
  /** For how many periods holdings are held, where the table does not say; 1 by default. */
  horizon?: number;
  /** Whether 4 under "Value ($m)" stays 4, which is the default, or becomes 4,000,000. */
  scale?: "keep" | "apply";
}

/** A note as data. */
export interface Assumption {
  /** What the note is about. More kinds may be added. */
  kind:
    | "encoding"
    | "delimiter"
    | "decimal"
    | "sheet"
    | "hidden"
    | "layout"
    | "columns"
    | "total"
    | "units"
    | "labels"
    | "kind"
    | "rounding"
    | "words"
    | "blanks"
    | "period"
    | "family";
  /** The option that would have the file read otherwise. */
  option?: string;
  /** The values of that option that would. */
  choices: string[];
  /** Other readings that take more than a word to ask for. Spread `options` over those given. */
  alternatives?: { label: string; options: TermsOptions }[];
  /** The lines that it concerns, if only some. */
  lines?: number[];
  /** Set where the note only says what was done. Any other can change the answer. */
  harmless?: true;
}

/** What a reader left out or assumed. Show it to whoever brought the file. */
export interface TableReport {
  /** How many rows could not be used. */
  skippedCount: number;
  /** The first 10,000 of them. Lines count from 1. */
  skipped: { line: number; text: string; reason: string }[];
  notes: string[];
  /** Each of the notes as data, in the same order. */
  assumptions: Assumption[];
}

export interface SampleTable extends TableReport {
  /** The positive numbers of the column, in the file's order. */
  values: Float64Array;
  /** The heading of the column that was read. */
  column: string;
  /** Every column that holds numbers. */
  columns: string[];
}

export interface MatrixTable extends Pick<TableReport, "notes" | "assumptions"> {
  /** The whole symmetric matrix, in fractions. It is never repaired. */
  values: number[][];
  labels: string[] | null;
  kind: "correlation" | "covariance";
  /** Whether the file says that they are Spearman's correlations, for `fromSpearman`. */
  ranks: boolean;
}

export interface TermsTable extends TableReport {
  terms: (TermDescription & {
    name: string;
    weight: number;
    deductible?: number;
    limit?: number;
  })[];
  /** The role of each column, as the option `columns` takes them. */
  columns: Record<string, ColumnRole>;
  /** The constant to add to the sum, where the table has one. */
  shift?: number;
  /** The currency of the amounts, where the table shows one and there is no `scale`. */
  currency?: string;
  /** The multiple that the sum is in, such as 1e6 under "$m", unless that was applied. */
  scale?: number;
  /** Any other unit that the table shows, such as "days" or "dBm". */
  unit?: string;
  /** How many periods of the returns and volatilities make a year, if not 1. */
  periodsPerYear?: number;
}

/** A table of terms as it was read, for the explorer to show. @internal */
export interface Preview {
  /** `role` is null while it is in question, and `guessed` where the heading left it in doubt. */
  columns: { key: string; heading: string; role: ColumnRole | null; guessed: boolean }[];
  /** `reason` says why a row is no term, and `faulty` that no option can make it one. */
  rows: { line: number; cells: string[]; reason: string | null; faulty: boolean }[];
}

/** What the readers' module throws, as JSON. */
interface Refusal {
  message: string;
  reason?: string;
  kind: TableError["kind"];
  option?: string;
  choices?: string[];
  preview?: Preview;
}

/** A table that cannot be read. Where it is only ambiguous, `option` settles it. */
export class TableError extends Error {
  override readonly name = "TableError";
  readonly kind: "invalid" | "limit";
  /** The option to set, such as "column" or "decimal". */
  readonly option: string | undefined;
  /** The same as `option`, under the name that every error about input has. */
  readonly field: string | undefined;
  /** The values of that option that suit this table; for "columns", the roles. */
  readonly choices: (string | number)[];
  /** The message without its advice on the option. */
  readonly reason: string;
  /** @internal */
  readonly preview: Preview | undefined;

  /** @internal */
  constructor({ message, reason = message, kind, option, choices = [], preview }: Refusal) {
    super(message);
    this.kind = kind;
    this.option = this.field = option;
    this.choices = choices.map((text) => (option === "level" ? +text : text));
    this.reason = reason;
    // Kept out of the way of whoever prints the error.
    Object.defineProperty(this, "preview", { value: preview, enumerable: false });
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
  firstRow: read.choice(["headings", "values"]),
  onProgress(value, field) {
    if (typeof value !== "function") throw read.invalid(field, value, "a function");
    return value;
  },
});
const readMatrixOptions = read.record({
  ...common,
  names: read.list(read.text, 2000),
  kind: read.choice(["correlation", "covariance"]),
  missing: read.choice(["zero"]),
});

/** An object with keys of the caller's choosing. */
function dictionary<T>(entry: read.Reader<T>): read.Reader<Record<string, T>> {
  return (value, field) => {
    if (Object.prototype.toString.call(value) !== "[object Object]")
      throw read.invalid(field, value, "an object");
    const entries = Object.entries(value as object).filter(([, given]) => given !== undefined);
    return Object.fromEntries(
      entries.map(([key, given]) => [key, entry(given, `${field}[${JSON.stringify(key)}]`)]),
    );
  };
}

const readRole: read.Reader<ColumnRole> = (value, field) => {
  const isPercentile =
    typeof value === "string" && /^p\d\d?(\.\d+)?$/i.test(value) && +value.slice(1) > 0;
  if (isPercentile || NAMED_ROLES.includes(value as never)) return value as ColumnRole;
  throw read.invalid(field, value, `one of ${NAMED_ROLES.join(", ")}, or a percentile such as p5`);
};

const readTermsOptions = read.record({
  ...common,
  columns: dictionary(readRole),
  rows(value, field) {
    const rows = dictionary(read.flag)(value, field);
    for (const line of Object.keys(rows))
      read.whole(1, 2 ** 32 - 1)(/^\d+$/.test(line) ? +line : line, `a line in ${field}`);
    return rows;
  },
  form: read.choice(FORMS),
  rates: read.choice(["percent", "fractions"]),
  headings: dictionary(read.text),
  fillDown: read.list(read.text, 16_384),
  scale: read.choice(["keep", "apply"]),
  horizon(value, field) {
    const horizon = read.number(value, field);
    if (!(horizon > 0 && horizon < Infinity)) throw read.invalid(field, value, "positive");
    return horizon;
  },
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
  throw new TableError({ message, kind: "limit" });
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
 * Reads a correlation or covariance matrix: labelled or not, whole, one triangle or a list of pairs.
 * @throws A `TableError` that names the cause.
 */
export function readMatrix(source: TableSource, options: MatrixOptions = {}): MatrixTable {
  const [rows, rest] = run(source, readMatrixOptions(options, "the options"), wasm.readMatrix);
  return { values: rows.map((row: Float64Array) => Array.from(row)), ...JSON.parse(rest) };
}

/**
 * Reads a table of named, weighted terms, each in any form that `Term` takes.
 * @throws A `TableError` that names the cause.
 */
export function readTerms(source: TableSource, options: TermsOptions = {}): TermsTable {
  const { preview: _, ...table } = readTermsWithPreview(source, options);
  return table;
}

/** @internal */
export function readTermsWithPreview(
  source: TableSource,
  options: TermsOptions,
): TermsTable & { preview: Preview } {
  return JSON.parse(run(source, readTermsOptions(options, "the options"), wasm.readTerms));
}
