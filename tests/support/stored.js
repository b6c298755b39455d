import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export const fixture = (name) =>
  readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");

/** Later releases may add to what is stored, but may lose none of it. */
export function assertHolds(found, stored, path = "the file") {
  if (typeof stored !== "object" || stored === null || Array.isArray(stored))
    assert.deepEqual(found, stored, path);
  else
    for (const [key, value] of Object.entries(stored))
      assertHolds(found?.[key], value, `${path}.${key}`);
}
