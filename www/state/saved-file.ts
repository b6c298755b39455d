// The whole state as a JSON file: what a link holds, and the Data view's sample.

import * as read from "../lib/runtime/read.ts";
import type { AttachedSample } from "./slices/data.ts";
import type { State } from "./state.ts";
import { fromStored, toStored } from "./stored.ts";

export interface Saved {
  state: State;
  sample?: AttachedSample;
}

/** Holds the largest sample together with the largest matrix. */
export const MAX_FILE_BYTES = 350_000_000;
const MAX_SAMPLE_VALUES = 10_000_000;
const FORMAT = "lnsum";

const readSampleFields = read.record({ name: read.text, values: read.numbers(MAX_SAMPLE_VALUES) }, [
  "name",
  "values",
]);

function readSavedSample(value: unknown): AttachedSample {
  const sample = readSampleFields(value, "sample");
  if (sample.values.length === 0) throw read.invalid("sample.values", [], "at least one number");
  const bad = sample.values.findIndex(
    (number) => !(number > 0 && number < Number.POSITIVE_INFINITY),
  );
  if (bad >= 0)
    throw read.invalid(`sample.values[${bad}]`, sample.values[bad], "a finite number above 0");
  return sample;
}

/** One line for each part, so that the file can be read and compared. */
export function writeSavedFile({ state, sample }: Saved): string {
  const { v, ...stored } = toStored(state);
  const data = sample && { sample: { name: sample.name, values: Array.from(sample.values) } };
  const parts = Object.entries({ format: FORMAT, v, ...stored, ...data });
  return `{\n${parts.map(([key, value]) => `  ${JSON.stringify(key)}: ${JSON.stringify(value)}`).join(",\n")}\n}\n`;
}

/** An editor may have saved the file again with a byte-order mark, or in UTF-16. */
function decode(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = { 65534: "utf-16le", 65279: "utf-16be" }[mark] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error("it is not text in UTF-8 or UTF-16");
  }
}

/** The content of a JSON file. Throws an error that says why, if it is not one. */
export function readJson(bytes: Uint8Array): unknown {
  const text = decode(bytes);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`it is not whole JSON (${(cause as Error).message})`, { cause });
  }
}

/** Throws an error that says why, if the file cannot be read. */
export function readSavedFile(bytes: Uint8Array): Saved {
  const content = readJson(bytes);
  const { format, sample, ...stored } = (
    typeof content === "object" && !Array.isArray(content) ? { ...content } : {}
  ) as Record<string, unknown>;
  if (format !== FORMAT)
    throw new Error(`it was not saved by this page: it lacks "format": "${FORMAT}"`);
  const state = fromStored(stored);
  return sample === undefined ? { state } : { state, sample: readSavedSample(sample) };
}
