// What users have stored must open, whole, in every release. Never regenerate the fixtures.

import assert from "node:assert/strict";
import { readLink, TOO_LARGE } from "../../www/state/link.ts";
import { readSavedFile } from "../../www/state/saved-file.ts";
import { browserTest, settled } from "../support/browser.js";
import { answerTo, assertClose, drop, openDialog, openEditor } from "../support/editor.js";
import { openView, saved } from "../support/explorer.js";
import { assertOpensWhole, fixture } from "../support/stored.js";

async function restore(page, text) {
  const share = await openDialog(page, "Share");
  await drop(share, "work.json", text);
  return share;
}

browserTest("a link of version 1 opens", async ({ page, open }) => {
  await open(fixture("link-v1.txt").trim());
  assertClose(await answerTo(page, "percentile"), 841333.796316, 1e-9);
  const editor = await openEditor(page);
  assert.equal(await editor.getByLabel("Name of term 4").inputValue(), "Gold <b>&</b> silver");
  assert.equal(await editor.getByLabel("sd of term 4").inputValue(), "0.16");
});

browserTest("a saved file of version 1 opens, with its data set", async ({ page, open }) => {
  await open();
  await restore(page, fixture("saved-v1.json"));
  assertClose(await answerTo(page, "percentile"), 98.9766746, 2e-8);
  const again = await saved(await openDialog(page, "Share"), "Save everything");
  const stored = JSON.parse(fixture("saved-v1.json"));
  assertOpensWhole(readSavedFile(again).state, stored);
  assert.deepEqual(JSON.parse(again).sample, stored.sample);
  await page.keyboard.press("Escape");
  await openView(page, "Data");
  assert.match(await page.textContent("main"), /claims\.csv/);
});

browserTest("a model too large for a link goes through a saved file", async ({ page, open }) => {
  const size = 180;
  const corr = Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (i === j ? 1 : 0.25)),
  );
  const model = { mu: 0, sigma: 0.2, corr };
  await open();
  await restore(page, JSON.stringify({ format: "lnsum", v: 1, view: "answers", model }));
  assert.equal(new URL(page.url()).hash, TOO_LARGE);
  const share = await openDialog(page, "Share");
  assert.match(await share.textContent(), /too large for a link/);
  assert.deepEqual(JSON.parse(await saved(share, "Save everything")).model, model);

  const terms = corr.map(() => ({ form: "mean-sd", figures: [1, 0.2] }));
  const problem = { kind: "terms", terms, dependence: { kind: "matrix", matrix: corr } };
  await drop(
    share,
    "work.json",
    JSON.stringify({ format: "lnsum", v: 3, view: "compare", problem }),
  );
  await page.reload();
  await settled(page);
  const again = await saved(await openDialog(page, "Share"), "Save everything");
  assert.deepEqual(JSON.parse(again).problem, problem);
});

browserTest("a damaged saved file says why, and changes nothing", async ({ page, open }) => {
  await open(fixture("link-v1.txt").trim());
  const before = readLink(new URL(page.url()).hash);
  const share = await restore(page, fixture("saved-v1.json").replace('"v": 1', '"v": 99'));
  await settled(page);
  assert.match(await share.textContent(), /Nothing was changed.*format version is 99/);
  assert.deepEqual(readLink(new URL(page.url()).hash), before);
});
