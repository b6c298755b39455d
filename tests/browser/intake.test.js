// A pasted table of terms: as it was read, corrected by its menus and ticks, and answered.

import assert from "node:assert/strict";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import {
  answerTo,
  assertClose,
  enter,
  example,
  openEditor,
  openFile,
  pasteTable,
  useSum,
} from "../support/editor.js";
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

const doubtful = (name) => example(`doubtful/${name}`);

/** Tables that raise each kind of question and assumption. A string with no line break is a file. */
const QUESTIONS = {
  terms: [
    "A,5,2\nB,9,3",
    "Job,Low,High\nDig,4,12",
    "Fund,Return,Volatility\nA,7,18",
    "Job;Mean;SD\nDig;1.250;1.000",
    "Job,P10 (£k),P50 (£k),P90 (£k)\nDig,4,6,12",
    ...[
      "blank-frequency.csv",
      "daily-figures.csv",
      "squared-in-brackets.csv",
      "side-as-letters.csv",
    ].map(doubtful),
  ],
  matrix: [
    example("two-sheets.xlsx"),
    "0.1\n0.5,0.3",
    "A,B,0.3\n",
    ",A,B,C\nA,100\nB,20,100\nC,10,30,100",
  ],
  sample: [
    example("two-sheets.xlsx"),
    "x\n1,234\n2,345\n3,456\n4,567\n5,678\n6,789",
    "1,50\n2,20\n3,70\n4,10\n5,90\n6,30",
    "5,20\n7,35\n9,15\n2,25\n4,45\n3,55",
    "7 150\n8 275\n9 900\n10 410\n11 320\n12 655",
    "Filiale,2021\nUlm,40\nBonn,25\nKiel,31\nGera,18\nJena,77\nHof,52",
    "a,b\n5,6\n7,8\n2,9\n4,1\n8,3\n3,5",
  ],
};

/** Brings a table, and then presses the buttons with these labels in turn. */
async function answered(scope, kind, source, path) {
  if (kind === "matrix") await pasteTable(scope, "terms", "name,mean,sd\nA,5,2\nB,9,3\nC,4,1");
  if (source.includes("\n")) await pasteTable(scope, kind, source);
  else await openFile(scope, kind, source);
  const intake = scope.locator(`[data-kind=${kind}]`);
  for (const label of path) await press(intake, label);
  const labelsIn = (part) => intake.locator(`${part} button:not(.quiet)`).allTextContents();
  const problem = await intake.locator(".problem").textContent();
  return { problem, labels: await labelsIn(problem ? ".problem" : ".intake-report") };
}

for (const [kind, sources] of Object.entries(QUESTIONS)) {
  browserTest(`every answer to every question about ${kind} reads the table`, async (tab) => {
    const { page, open } = tab;
    await open();
    await openView(page, kind === "sample" ? "Data" : "Answers");
    const scope = kind === "sample" ? page.locator("body") : await openEditor(page);
    for (const source of sources) {
      const pressed = new Set();
      let successes = 0;
      const paths = [[]];
      for (const path of paths) {
        const { problem, labels } = await answered(scope, kind, source, path);
        // An answer may not suit the table, but is never one that the reader cannot take.
        assert.doesNotMatch(problem, /unknown field|options|undefined/, `${source}: ${path}`);
        if (path.length > 0 && !problem) successes += 1;
        for (const label of labels.filter((label) => !pressed.has(label))) {
          pressed.add(label);
          paths.push([...path, label]);
        }
      }
      assert.ok(successes > 0, `no answer read ${source}: ${[...pressed]}`);
    }
  });
}

browserTest("an assumption stands beside the sum, and outlives other corrections", async (tab) => {
  const editor = await pasted(tab, [
    ["Risk", "Shape", "Frequency", "Mean (£k)", "SD (£k)"],
    ["Theft", "lognormal", 2, 5, 1],
    ["Fraud", "norm", "", 100, 20],
  ]);
  const doubts = () => editor.locator(".assumed li > span").allTextContents();
  assert.match(await outcome(editor), /2 terms, mean £110,000\./);
  assert.match((await doubts()).join(), /lognormal.*"norm".*exactly once/);
  assert.deepEqual(await accessibilityFaults(tab.page), []);
  await press(editor, "As in the row above");
  assert.match(await outcome(editor), /mean £210,000\./);
  await press(editor, "Undo the last choice");
  await enter(editor, "Role of SD (£k)", "variance");
  assert.match((await doubts()).join(), /"norm"/);

  await pasteTable(editor, "terms", "Asset,Value,Daily return,Daily volatility\nA,1000,0.1%,1%");
  assert.match(await outcome(editor), /mean 1,001\./);
  await press(editor, "Hold for a year of 252 days");
  // 1000 × 1.001²⁵²
  assert.match(await outcome(editor), /mean 1,286\./);
});
