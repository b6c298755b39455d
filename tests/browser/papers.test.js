// Every link of docs/papers.md.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { readLink, writeLink } from "../../www/state/link.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { display, settings } from "../../www/state/settings.ts";
import { browserTest } from "../support/browser.js";
import { columnsOf, missOf } from "../support/tables.js";
import { faults } from "../support/views.js";

const manual = readFileSync(new URL("../../docs/papers.md", import.meta.url), "utf8");
const links = [...manual.matchAll(/^\[([\w.-]+)\]: <http:\/\/127\.0\.0\.1:4173\/(#.*)>$/gm)].map(
  (match) => match.slice(1),
);

const lists = await Promise.all(
  ["compare", "reference", "data", "tilting", "tails"].map(
    (view) => import(`../../www/views/${view}/presets.ts`),
  ),
);
const presets = lists
  .flatMap((list) => list.presets)
  .filter(({ group }) => /paper|preprint/.test(group));

/** A figure from the first row of each printed table: its table and column on the page, and its rounding or noise. */
const means = (column, printed, within) => ["tilts-for-means", column, printed, within];
const tail = (column, printed, within) => ["left-tail-values", column, printed, within];
const PRINTED = {
  "left-tail-table-1": means("Saddlepoint θ", 0.496, 1e-3),
  "left-tail-table-2": tail("Error of L̃", 2.12e-4, 3e-3),
  "left-tail-table-3": tail("Saddlepoint, second order", 5.873e-30, 1e-4),
  "left-tail-table-4": tail("Left asymptote", 4.77e-192, 2e-3),
  "left-tail-table-4-density": tail("Left asymptote", 7.03e-189, 1e-3),
  "preprint-table-1": means("Mean under θ̃", 0.9990516, 1e-7),
  "preprint-table-2": tail("Saddlepoint, first order", 1.536084e-4, 1e-4),
  "preprint-table-3": tail("Saddlepoint, first order", 8.69342e-6, 1e-4),
  "preprint-table-4": means("Closed form of Lⁿ", 1.23e-108, 5e-3),
  ...Object.fromEntries(
    [1.61e-4, 2.04e-4, 1.06e-4, 8.51e-5, 1.43e-4, 1.88e-3, 4.12e-4, 1.05e-4, 3.58e-4, 9.84e-4].map(
      (printed, index) => [`preprint-table-${5 + index}`, tail("Exact", printed, 0.03)],
    ),
  ),
};

test("the manual has a link for each of the papers' presets, with that preset's inputs", () => {
  assert.deepEqual(links.map(([id]) => id).sort(), presets.map(({ id }) => id).sort());
  for (const [id, link] of links) {
    const expected = writeLink(applyPreset(presets.find((preset) => preset.id === id)));
    assert.deepEqual(
      readLink(writeLink(readLink(link))),
      readLink(expected),
      `${id} should be ${expected}`,
    );
    assert.ok(manual.includes(`][${id}]`), `${id} is not in a table`);
  }
});

browserTest("each link opens, and gives the printed figure", async ({ page, open }) => {
  for (const [id, link] of links) {
    // Fewer samples keep this quick. No figure below is a simulated one.
    const state = settings.set(readLink(link), { samples: 1000 });
    await open(writeLink(state));
    await page.waitForFunction(
      (id) => document.querySelector("select[name=preset]").value === id,
      display.get(state).preset,
    );
    assert.deepEqual(await faults(page), [], id);
    assert.ok((await page.locator("figure canvas:visible").count()) > 0, id);
    if (!id.includes("table")) continue;
    const [table, column, printed, within] = PRINTED[id];
    const [cell] = (await columnsOf(page, table))[column];
    assert.ok(missOf(cell, printed) < within, `${id}: ${cell}, not ${printed}`);
  }
});
