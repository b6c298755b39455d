// The user's data sets. A state names its data by a digest, and their values stay here, so that Back
// can return to earlier data while no link ever holds any.

import { type AttachedSample, data } from "./slices/data.ts";
import type { State } from "./state.ts";

/** The oldest data sets are forgotten once all together have more values than this. */
const MOST_KEPT_VALUES = 25_000_000;

/** By digest, from the oldest to the newest. */
const kept = new Map<string, Float64Array>();

/** Tells data sets apart. It is two 32-bit hashes of the values' bits, and is not cryptographic. */
export function digestOf(values: Float64Array): string {
  let [first, second] = [values.length, ~values.length];
  for (const word of new Int32Array(values.buffer, values.byteOffset, 2 * values.length)) {
    first = Math.imul(first ^ word, 0x9e3779b1);
    first ^= first >>> 15;
    second = Math.imul(second + word, 0x85ebca77);
    second ^= second >>> 13;
  }
  return [first, second].map((hash) => (hash >>> 0).toString(36)).join("-");
}

function keep(digest: string, values: Float64Array): void {
  kept.delete(digest);
  kept.set(digest, values);
  let total = [...kept.values()].reduce((sum, { length }) => sum + length, 0);
  for (const [oldest, { length }] of kept) {
    if (total <= MOST_KEPT_VALUES) break;
    kept.delete(oldest);
    total -= length;
  }
}

/** The state with these data in use. Its other settings stay. */
export function withSample(state: State, { name, values }: AttachedSample): State {
  const digest = digestOf(values);
  keep(digest, values);
  return data.set(state, { source: name, digest });
}

/** The data that a state uses, unless it uses none, or they have not been opened on this page. */
export function sampleOf(state: State): AttachedSample | undefined {
  const { source, digest } = data.get(state);
  const values = digest === null ? undefined : kept.get(digest);
  return source !== null && values ? { name: source, values } : undefined;
}
