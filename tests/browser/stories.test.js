// Each worked problem, typed or opened as a user would bring it, to its answer and its export.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { browserTest, pictures, settled } from "../support/browser.js";
import {
  answerTo,
  assertClose,
  enter,
  example,
  openDialog,
  openEditor,
  openFile,
  pasteTable,
  useSum,
} from "../support/editor.js";
import {
  choosePreset,
  exported,
  openMore,
  openView,
  pointOn,
  press,
  saved,
} from "../support/explorer.js";

// Independent values. The portfolio's and the spread's are by Gauss–Hermite quadrature and the
// option's from QuantLib's ChoiAsianEngine (λ = 30); the others are by convolution on a fine grid,
// in NumPy.
const ASIAN_PAYOFF = 8.908776;
const EXPECTED = {
  portfolio: ["value-at-risk", 171451.223332, 1e-9],
  "asian-option": ["call-price", ASIAN_PAYOFF * Math.exp(-0.05), 3e-6],
  claims: ["percentile", 1834381.09, 2e-8],
  interference: ["above", 0.0147365709, 5e-8],
  project: ["percentile", 98.9766746, 2e-8],
  "crack-spread": ["below", 0.069718492561, 1e-8],
  "poisson-claims": ["value-at-risk", 3304018.42, 1e-8],
  "gross-and-net": ["value-at-risk", 1894147.954, 2e-8],
  "risk-register": ["above", 0.06097214415, 1e-8],
};

async function assertAnswer(page, story) {
  const [question, value, tolerance] = EXPECTED[story];
  assertClose(await answerTo(page, question), value, tolerance);
}

async function start({ page, open }) {
  await open();
  await openView(page, "Answers");
  return openEditor(page);
}

const sentence = (page) => page.textContent(".answer");

browserTest("each preset tells its story and gives its answer", async ({ page, open }) => {
  await open();
  for (const story of Object.keys(EXPECTED)) {
    await choosePreset(page, story);
    assert.ok((await page.textContent(".story")).length > 100);
    await assertAnswer(page, story);
  }
});

browserTest("a portfolio: from two files to its value at risk, as CSV", async (tab) => {
  const { page } = tab;
  const editor = await start(tab);
  await openFile(editor, "terms", example("terms-mean-sd.csv"));
  await pasteTable(
    editor,
    "matrix",
    readFileSync(example("correlations-pasted-triangle.tsv"), "utf8"),
  );
  await editor.getByRole("button", { name: "Of the logarithms" }).click();
  await useSum(editor);
  await enter(page, "Find", "percentile");
  await enter(page, "Percentile, in %", 1);
  assertClose(await answerTo(page, "percentile"), 841333.796316, 1e-9);
  assert.equal(await sentence(page), "With probability 1%, the sum is at most 841,300.");
  const csv = String(await saved(page.locator("main"), "Save as CSV: Answers"));
  assertClose(Number(/^1st percentile,([^,]+)/m.exec(csv)[1]), 841333.796316, 1e-9);
  const before = await page.textContent("#answers");
  await page.reload();
  await settled(page);
  assert.equal(await page.textContent("#answers"), before);
});

browserTest("an Asian option: from a covariance to its payoff, as a saved file", async (tab) => {
  const { page, open } = tab;
  const editor = await start(tab);
  const years = Array.from({ length: 12 }, (_, month) => (month + 1) / 12);
  const rows = years.map((time) => `${Math.log(100) + 0.005 * time}\t1\t${1 / 12}`);
  await pasteTable(editor, "terms", ["mu\tsigma\tweight", ...rows].join("\n"));
  const triangle = years.map((_, month) =>
    years
      .slice(0, month + 1)
      .map((time) => 0.09 * time)
      .join("\t"),
  );
  await pasteTable(editor, "matrix", triangle.join("\n"));
  await press(editor, "Of the natural logarithms");
  await useSum(editor);
  await enter(page, "Threshold", 100);
  assertClose(await answerTo(page, "stop-loss"), ASIAN_PAYOFF, 3e-6);
  const buffer = await saved(await openDialog(page, "Share"), "Save everything");
  await open();
  const share = await openDialog(page, "Share");
  await share
    .locator("input[type=file]")
    .setInputFiles({ name: "a.json", mimeType: "application/json", buffer });
  await settled(page);
  assertClose(await answerTo(page, "stop-loss"), ASIAN_PAYOFF, 3e-6);
});

browserTest("a year's claims: from a mean and a CV to capital, as simulated draws", async (tab) => {
  const { page } = tab;
  const editor = await start(tab);
  await enter(editor, "Form of all terms", "mean-cv");
  await enter(editor, "mean of term 1", 5000);
  await enter(editor, "CV of term 1", 3);
  await enter(editor, "Number of such terms", 200);
  await enter(editor, "Dependence", "independent");
  await useSum(editor);
  await enter(page, "Find", "percentile");
  await enter(page, "Percentile, in %", 99.5);
  await assertAnswer(page, "claims");
  assert.match(await sentence(page), /at most 1\.834 million\./);
  await openMore(page);
  await page.getByLabel("All digits").check();
  await settled(page);
  assert.match(await sentence(page), /at most 1\.8343810\d* million\./);
  const share = await openDialog(page, "Share");
  const [heading, ...draws] = String(await saved(share, "Save draws as CSV"))
    .trim()
    .split("\r\n");
  assert.deepEqual([heading, draws.length], ["sum", 10_000]);
  // Four standard errors of the mean.
  assertClose(draws.reduce((total, draw) => total + Number(draw), 0) / draws.length, 1e6, 0.0085);
});

browserTest("interference: from decibels to an outage probability, as SVG", async (tab) => {
  const { page } = tab;
  const editor = await start(tab);
  const cells = [-95, -98, -102, -106, -103, -99].map((level, cell) => `Cell ${cell};${level};8,0`);
  await pasteTable(editor, "terms", ["Source;Mean (dBm);SD (dB)", ...cells].join("\r\n"));
  await enter(editor, "Dependence", "equal");
  await enter(editor, "Correlation", 0.3);
  await useSum(editor);
  await enter(page, "Threshold, in dB", -75);
  await openMore(page);
  await page.getByLabel("Fenton–Wilkinson", { exact: true }).check();
  await settled(page);
  await assertAnswer(page, "interference");
  assert.match(
    await sentence(page),
    /above -75 dB is 1\.474%, or about 1 in 68\. Fenton–Wilkinson would have been 17% too high/,
  );
  const svg = String(await exported(page.locator("figure"), "SVG"));
  assert.ok(svg.includes("Level of the sum, in dB") && svg.includes("Fenton–Wilkinson"));
  assert.match(svg, /Threshold at -75 dB/);
});

browserTest(
  "a project: from intervals to a deadline, as a link and an embedded page",
  async (tab) => {
    const { page, open } = tab;
    const editor = await start(tab);
    await openFile(editor, "terms", example("terms-intervals.csv"));
    await press(editor, "Add a term");
    await enter(editor, "Name of term 4", "Launch");
    await enter(editor, "P5 of term 4", 2);
    await enter(editor, "P95 of term 4", 14);
    await useSum(editor);
    await enter(page, "Find", "percentile");
    await enter(page, "Percentile, in %", 95);
    await assertAnswer(page, "project");
    const share = await openDialog(page, "Share");
    const link = await share.getByLabel("Link", { exact: true }).inputValue();
    const snippet = await share.getByLabel("Embed snippet", { exact: true }).inputValue();
    const embedded = await page.evaluate(
      (html) => new DOMParser().parseFromString(html, "text/html").querySelector("iframe").src,
      snippet,
    );
    for (const [address, hasTabs] of [
      [link, true],
      [embedded, false],
    ]) {
      await page.goto("about:blank");
      await open(address);
      await assertAnswer(page, "project");
      assert.equal(await page.isVisible("header nav"), hasTabs);
    }
  },
);

browserTest(
  "dragging a threshold moves the shading, the sentence and the address",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "project");
    for (const [question, field] of [
      ["percentile", "percent"],
      ["value-at-risk", "confidence"],
      ["above", "x"],
    ]) {
      await enter(page, "Find", question);
      const before = [
        await pictures(page),
        await sentence(page),
        await page.inputValue(`[name=${field}]`),
        page.url(),
      ];
      await page.mouse.move(...(await pointOn(page.locator(".threshold"), 0.5)));
      await page.mouse.down();
      await page.mouse.move(...(await pointOn(page.locator(".plot"), 0.4)), { steps: 4 });
      await page.mouse.up();
      await settled(page);
      const after = [
        await pictures(page),
        await sentence(page),
        await page.inputValue(`[name=${field}]`),
        page.url(),
      ];
      for (const [index, part] of after.entries()) assert.notDeepEqual(part, before[index]);
    }
    assertClose((await answerTo(page, "above")) + (await answerTo(page, "below")), 1, 1e-9);
  },
);
