// A risk analyst's task and a radio engineer's, each from an empty page, and sums with signs and counts.

import assert from "node:assert/strict";
import { readLink } from "../../www/state/link.ts";
import { accessibilityFaults, browserTest, pictures, settled } from "../support/browser.js";
import {
  answerTo,
  assertClose,
  enter,
  openDialog,
  openEditor,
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

const HOSTILE = "<img src=x onerror=alert(1)> & gold";

const HOLDINGS = [
  ["Shares", "$4,000,000", "7%", "18%"],
  ["Emerging", "$1,200,000", "8%", "24%"],
  ["Bonds", "$2,500,000", "3%", "5%"],
  ["Credit", "$1,300,000", "4%", "8%"],
  ["Property", "$1,000,000", "5%", "14%"],
  [HOSTILE, "$500,000", "2%", "16%"],
];

const CORRELATIONS = [
  [1],
  [0.7, 1],
  [0.1, 0.05, 1],
  [0.35, 0.4, 0.6, 1],
  [0.55, 0.45, 0.15, 0.3, 1],
  [-0.05, 0.15, 0.2, 0.1, 0.05, 1],
];

const cells = (rows) => rows.map((row) => row.join("\t")).join("\n");
const sentence = (page) => page.textContent(".answer");

async function start({ page, open }) {
  await open();
  await openView(page, "Answers");
  return openEditor(page);
}

/** Each term's contribution, as the CSV file has it. */
async function contributions(page) {
  const csv = await saved(page.locator("main"), "Save as CSV: What drives the tail");
  const rows = String(csv).trim().split("\r\n").slice(1);
  return Object.fromEntries(rows.map((row) => row.split(",")).map((row) => [row[0], +row[2]]));
}

// Independent values: Shares in closed form given the others, over 2²⁰ Sobol points in SciPy. Two
// seeds agree to 2e-5.
browserTest("six pasted holdings and a matrix give a 99% report", async (tab) => {
  const { page, context } = tab;
  const editor = await start(tab);
  const headings = ["Asset", "Value", "Expected return", "Volatility"];
  await pasteTable(editor, "terms", cells([headings, ...HOLDINGS]));
  await pasteTable(editor, "matrix", cells(CORRELATIONS));
  await editor.getByRole("button", { name: "Of the logarithms" }).click();
  await useSum(editor);

  assertClose(await answerTo(page, "value-at-risk"), 1_810_318, 3e-4);
  assertClose(await answerTo(page, "expected-shortfall"), 2_076_421, 3e-4);
  assert.match(
    await sentence(page),
    /^The 99% value at risk over one year is \$1\.810? million: the least loss from today’s \$10\.5 million/,
  );
  assert.ok(await page.getByRole("radio", { name: "Low" }).isChecked());
  assert.equal(await page.locator("[name=x], [name=upTo], [name=percent]").count(), 0);
  const parts = await contributions(page);
  assertClose(parts.Shares, 1_287_449, 3e-3);
  assertClose(parts.Emerging, 441_357, 3e-3);
  const total = Object.values(parts).reduce((sum, part) => sum + part);
  assertClose(total, await answerTo(page, "expected-shortfall"), 3e-4);
  assert.doesNotMatch(await page.textContent(".stage"), /\d{7}|\de\+?[67]\b|\d,\d{3},\d{3}/);
  assert.deepEqual(await accessibilityFaults(page), []);

  const report = await openDialog(page, "Report");
  assert.deepEqual(await accessibilityFaults(page), []);
  const file = await context.newPage();
  await file.setContent(String(await saved(report, "Save as HTML")));
  assert.equal(await file.locator("img, script").count(), 0);
  const text = await file.textContent("body");
  for (const part of [await sentence(page), HOSTILE, "$2.5 million", "-0.05", "not rebalanced"])
    assert.ok(text.includes(part), part);
  assert.match(await file.textContent("svg"), /Today/);
  assert.equal(await file.locator(".part-bar").count(), 6);
  assert.equal(await file.getAttribute(".link a", "href"), page.url());
  await file.close();

  await page.emulateMedia({ media: "print" });
  assert.deepEqual([await page.isVisible("main"), await report.isVisible()], [false, true]);
});

browserTest("the bad side, today's value and the horizon decide the loss", async (tab) => {
  const { page } = tab;
  const editor = await start(tab);
  await enter(editor, "Number of such terms", 1);
  await enter(editor, "Form of all terms", "holding");
  await enter(editor, "return % of term 1", 5);
  await enter(editor, "volatility % of term 1", 20);
  await enter(editor, "Value of term 1", 1000);
  await enter(editor, "Horizon", 10);
  await enter(editor, "Unit of the horizon", "trading day");
  await useSum(editor);
  const [years, z] = [10 / 252, 2.3263478740408408];
  const at = (score) =>
    1000 * Math.exp((Math.log(1.05) - 0.02) * years + 0.2 * Math.sqrt(years) * score);
  assertClose(await answerTo(page, "value-at-risk"), 1000 - at(-z), 1e-9);
  assert.match(await sentence(page), /over 10 trading days/);
  await page.getByRole("radio", { name: "High" }).check({ force: true });
  await enter(page, "Today’s value", 900);
  assertClose(await answerTo(page, "value-at-risk"), at(z) - 900, 1e-9);
});

// The outage probability is by convolution on a fine grid, under Gauss–Hermite quadrature over the
// common factor, in NumPy.
browserTest(
  "six interferers at 8 dB give an outage probability on probability paper",
  async (tab) => {
    const { page } = tab;
    const editor = await start(tab);
    await enter(editor, "Form of all terms", "decibels");
    await enter(editor, "mean dB of term 1", -100);
    await enter(editor, "sd dB of term 1", 8);
    await enter(editor, "Number of such terms", 6);
    await enter(editor, "Correlation", 0.3);
    await useSum(editor);
    await enter(page, "Threshold, in dB", -75);

    assertClose(await answerTo(page, "above"), 0.009032626977, 1e-8);
    assert.match(
      await sentence(page),
      /^The outage probability above -75 dB is 0\.9033%, or about 1 in 110\./,
    );
    assert.equal(await page.inputValue("input[type=range][name=sigma]"), "8");
    await openMore(page);
    await page.getByLabel("Fenton–Wilkinson", { exact: true }).check();
    await page.getByLabel("Schwartz–Yeh and MGF matching").check();
    await settled(page);
    const fits = ["Fenton–Wilkinson", "Schwartz–Yeh", "MGF matching"];
    assert.deepEqual((await page.locator("#answers thead th").allTextContents()).slice(3), fits);
    const svg = String(await exported(page.locator("figure"), "SVG"));
    for (const label of [...fits, "Probability above", "in dB", ">50%<", "0.9033%"])
      assert.ok(svg.includes(label), label);
    assert.deepEqual(await accessibilityFaults(page), []);

    const exceedance = await pictures(page);
    await page.getByRole("radio", { name: "CDF" }).check({ force: true });
    await settled(page);
    assert.notDeepEqual(await pictures(page), exceedance);
    await enter(page, "Unit", "plain");
    assert.doesNotMatch(await sentence(page), /dB/);
  },
);

browserTest("the bars wait for the end of a drag, and then follow it", async ({ page, open }) => {
  await open();
  await choosePreset(page, "project");
  const caption = () => page.textContent(".contributions .hint");
  const before = await caption();
  await page.mouse.move(...(await pointOn(page.locator(".threshold"), 0.5)));
  await page.mouse.down();
  await page.mouse.move(...(await pointOn(page.locator(".plot"), 0.15)), { steps: 3 });
  await settled(page);
  assert.equal(await caption(), before);
  await page.mouse.up();
  await settled(page);
  assert.match(await caption(), new RegExp(`lowest ${await page.inputValue("[name=percent]")}%`));
});

browserTest("a link of version 1 with an axis in dB opens in dB", async ({ page, open }) => {
  const sigma = Math.LN10;
  await open(`#view=answers&model=(n:4,mu:0,sigma:${sigma})&answers=(x:100,axis:decibels)&v=1`);
  assert.match(await sentence(page), /above 20 dB/);
  assert.match(await page.textContent(".stage"), /mean 11\.88 dB and standard deviation 6\.398 dB/);
});

// By Gauss–Hermite quadrature, with gasoline in closed form given the others.
browserTest("a spread is drawn on the whole line, with signed bars", async ({ page, open }) => {
  await open();
  await choosePreset(page, "crack-spread");
  assert.match(await page.getAttribute("figure canvas", "aria-label"), /from -\$\d+.* to \$\d+/);
  const parts = await contributions(page);
  assertClose(parts.Crude, 97.6433543 - 84, 1e-6);
  assertClose(parts.Gasoline, 64 - 58.53321509, 1e-6);
  assert.equal(await page.locator(".part-bar.against").count(), 1);
});

browserTest(
  "counts are typed in the editor, and reach the picture, the link and the draws",
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  async (tab) => {
    const { page } = tab;
    const editor = await start(tab);
    await enter(editor, "Number of such terms", 2);
    await press(editor, "Give each a row");
    await enter(editor, "Count of all terms", "poisson");
    await enter(editor, "frequency of term 1", 0.5);
    await enter(editor, "Count of term 2", "chance");
    await enter(editor, "probability of term 2", 1.5);
    await enter(editor, "Dependence", "independent");
    assert.match(await editor.locator(".verdict").textContent(), /^Term 2: probability is 1\.5/);
    await enter(editor, "probability of term 2", 0.25);
    assert.deepEqual(await accessibilityFaults(page), []);
    await useSum(editor);

    assert.deepEqual(readLink(new URL(page.url()).hash).model.count, [
      { family: "poisson", mean: 0.5 },
      { family: "binomial", trials: 1, p: 0.25 },
    ]);
    const none = 0.75 * Math.exp(-0.5);
    await enter(page, "Threshold", 0);
    assertClose(await answerTo(page, "below"), none, 1e-12);
    await page.getByRole("radio", { name: "Density" }).check({ force: true });
    await settled(page);
    assert.match(await page.getAttribute("figure canvas", "aria-label"), /45\.49% at 0/);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    assert.deepEqual(await accessibilityFaults(page), []);

    const csv = await saved(await openDialog(page, "Share"), "Save draws as CSV");
    const draws = String(csv).trim().split("\r\n").slice(1);
    // Four standard errors of the share.
    assertClose(draws.filter((draw) => draw === "0").length / draws.length, none, 0.044);
  },
);
