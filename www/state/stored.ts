// The state as versioned JSON: what a link spells out, and what a saved file holds.

import * as read from "../lib/runtime/read.ts";
import { MAX_LISTED_TERMS, readModel } from "./model.ts";
import { settings } from "./settings.ts";
import { SLICES } from "./slices/index.ts";
import { FORMAT_VERSION, type State, VIEW_IDS } from "./state.ts";

/**
 * Writes out every value that the view on show depends on, also those left as they came. The
 * version is last, so that a link which was cut short is known by its lack of one.
 */
export function toStored(state: State): Record<string, unknown> {
  const { view, model, names } = state;
  const needed = SLICES.filter(
    ({ name }) => name in state.slices || name === view || name === settings.name,
  );
  const slices = Object.fromEntries(needed.map((slice) => [slice.name, slice.get(state)]));
  return { view, model, ...(names.length > 0 && { names }), ...slices, v: FORMAT_VERSION };
}

const readFields = read.record(
  {
    view: read.choice(VIEW_IDS),
    model: readModel,
    names: read.list(read.text, MAX_LISTED_TERMS),
    ...Object.fromEntries(
      SLICES.map((slice) => [slice.name, (value: unknown) => slice.read(value)]),
    ),
    v: read.number,
  },
  ["view", "model"],
);

/** Checks untrusted JSON, and throws an error that says what is wrong with it. */
export function fromStored(stored: unknown): State {
  const version = (stored as { v?: unknown } | null)?.v;
  if (version === undefined)
    throw new Error("it has no format version, so it may have been cut short");
  if (version !== FORMAT_VERSION) {
    throw read.invalid(
      "its format version",
      version,
      `${FORMAT_VERSION}: it may be from a later release`,
    );
  }
  const { view, model, names = [], v: _, ...slices } = readFields(stored, "the state");
  return { view, model, names, slices };
}
