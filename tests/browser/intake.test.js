// A pasted table of terms: as it was read, corrected by its menus and ticks, and answered.

import assert from "node:assert/strict";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { answerTo, assertClose, enter, openEditor, pasteTable, useSum } from "../support/editor.js";
import { openView, press } from "../support/explorer.js";

async function pasted({ page, open }, rows) {
  await open();
  await openView(page, "Answers");
  const editor = await openEditor(page);
  await pasteTable(editor, "terms", rows.map((row) => row.join("\t")).join("\n"));
  return editor;
}

const outcome = (editor) => editor.locator("[data-kind=terms] .outcome").textContent();
const roles = (editor) =>
  editor.locator(".as-read select").evaluateAll((menus) => menus.map(({ value }) => value));

browserTest("a pasted table of holdings gives the right percentile", async (tab) => {
  const { page } = tab;
  const editor = await pasted(tab, [
    ["Asset", "Value", "Expected return", "Volatility"],
    ["Shares", "$4,000,000", "7%", "18%"],
    ["Total Bond Market", "$2,500,000", "3%", "5%"],
    ["Portfolio", "$6,500,000", "5.5%", "11.2%"],
  ]);
  assert.deepEqual(await roles(editor), ["name", "weight", "expectedReturn", "volatility"]);
  assert.equal(await editor.getByLabel("Use line 4").isChecked(), false);
  assert.match(await outcome(editor), /2 terms, worth \$6\.5 million today, mean \$6\.855 million/);
  assert.deepEqual(await accessibilityFaults(page), []);
  await useSum(editor);
  await enter(page, "Find", "percentile");
  await enter(page, "Percentile, in %", 1);
  // By quadrature over the bonds, in mpmath.
  assertClose(await answerTo(page, "percentile"), 5_311_001.452848, 1e-9);
});

browserTest(
  "on a phone, a menu answers a question, and a menu or a tick corrects a guess",
  { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  async (tab) => {
    const { page } = tab;
    const editor = await pasted(tab, [
      ["Firm", "Mean", "SD", "<b>Units</b>"],
      ["Shell", 40, 10, 2],
      ["Total", 30, 5, 3],
    ]);
    assert.deepEqual(await roles(editor), ["name", "mean", "sd", ""]);
    assert.match(
      await editor.locator("[data-kind=terms] .problem").textContent(),
      /"<b>Units<\/b>"/,
    );
    assert.deepEqual(await accessibilityFaults(page), []);
    assert.equal(await editor.evaluate((dialog) => dialog.scrollWidth - dialog.clientWidth), 0);

    await enter(editor, "Role of <b>Units</b>", "weight");
    assert.match(await outcome(editor), /1 term, mean 80\./);
    await editor.getByLabel("Use line 3").check();
    await settled(page);
    assert.match(await outcome(editor), /2 terms, mean 170\./);
    assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "Use line 3");
    await enter(editor, "Role of SD", "mean");
    assert.deepEqual(await roles(editor), ["name", "sd", "mean", "weight"]);
    assert.match(await outcome(editor), /2 terms, mean 35\./);
    assert.equal(await editor.getByLabel("mean of term 2", { exact: true }).inputValue(), "5");
  },
);

browserTest(
  "a choice of the decimal mark can be undone, and decibels stay decibels",
  async (tab) => {
    const editor = await pasted(tab, [
      ["Job", "Mean", "SD"],
      ["Dig", "1.250", "1.000"],
    ]);
    assert.match(await outcome(editor), /mean 1\.25\./);
    await press(editor, "Decimal comma: 1.234,5");
    assert.match(await outcome(editor), /mean 1,250\./);
    await pasteTable(editor, "terms", "Cell,Mean (dBm),SD (dB)\nA,-90,0\nB,-90,0");
    assert.match(await outcome(editor), /2 terms, mean -86\.99 dB\./);
  },
);
