// What users have stored in version 3 must open, whole, in every release. Never regenerate the fixtures.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { readLink } from "../../www/state/link.ts";
import { libraryModel } from "../../www/state/model.ts";
import { readSavedFile } from "../../www/state/saved-file.ts";
import { toStored } from "../../www/state/stored.ts";
import { assertHolds, fixture } from "../support/stored.js";

await init();

test("a field that a link of version 3 leaves out means what it did then", () => {
  const opened = readLink("#view=compare&model=(mu:0)&v=3");
  assertHolds(toStored(opened), JSON.parse(fixture("format-3-defaults.json")));
});

test("the stored links of version 3 open whole, and state the same sums", () => {
  for (const { link, holds, ...moments } of JSON.parse(fixture("links-v3.json"))) {
    const opened = readLink(link);
    assertHolds(toStored(opened), holds);
    const sum = new LognormalSum(libraryModel(opened.model));
    for (const [name, value] of Object.entries(moments))
      assert.ok(Math.abs(sum[name] / value - 1) < 1e-10, `the ${name} of ${link}`);
  }
});

test("the saved file of version 3 opens whole, with its baseline and its data", () => {
  const text = fixture("saved-v3.json");
  const { format: _format, v: _v, sample, ...stored } = JSON.parse(text);
  const opened = readSavedFile(new TextEncoder().encode(text));
  assertHolds(toStored(opened.state), stored);
  assert.deepEqual({ ...opened.sample, values: [...opened.sample.values] }, sample);
});
