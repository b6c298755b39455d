// Deciding things in Answers: the user's own sliders, the tornado, the baseline and the report.

import assert from "node:assert/strict";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { answerTo, assertClose, enter, openDialog } from "../support/editor.js";
import { boxOf, choosePreset, pointOn, press, saved, typeValue } from "../support/explorer.js";

const sentence = (page) => page.textContent(".answer");
const tornadoReady = (page) => page.waitForSelector("#tornado[aria-busy=false]");

const address = (terms, more = "") =>
  `#view=answers&problem=(kind:terms,terms:@(${terms.join(",")}))${more}&v=3`;

/** A loss of median 100,000 that occurs with a probability. */
const risk = (name, p) =>
  `(name:${name},form:gsd,figures:@(100000,2),count:(family:binomial,trials:1,p:${p}))`;

browserTest(
  "a bar leads to its slider, which gives the answer at the bar's end",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "project");
    await tornadoReady(page);
    const csv = String(await saved(page.locator("main"), "Save as CSV: What matters most"));
    const rows = csv
      .trim()
      .split("\r\n")
      .slice(1)
      .map((row) => row.split(","));
    const widths = rows.map((row) => Math.abs(row[5] - row[3]));
    assert.deepEqual([rows.length, rows[0][0]], [8, "Build: P95"]);
    assert.deepEqual(
      widths,
      widths.toSorted((first, second) => second - first),
    );
    assert.deepEqual(await accessibilityFaults(page), []);

    await page.locator("#tornado li button").first().click();
    assert.equal(await page.evaluate(() => document.activeElement.name), "upper-2");
    await page.locator(".slider:has([name=upper-2])").getByRole("spinbutton").fill(rows[0][4]);
    await page.keyboard.press("Enter");
    await settled(page);
    assertClose(await answerTo(page, "percentile"), Number(rows[0][5]), 1e-5);
  },
);

browserTest(
  "a slider moves the answer while it is held, and the threshold stays",
  async ({ page, open }) => {
    await open(address([risk("Flood", 0.2)]));
    const [threshold, before] = [await page.inputValue("[name=x]"), await answerTo(page, "above")];
    const track = page.locator("input[type=range][name=median]");
    await page.mouse.move(...(await pointOn(track, 0.5)));
    await page.mouse.down();
    await page.mouse.move(...(await pointOn(track, 0.2)), { steps: 3 });
    await settled(page);
    assert.ok((await answerTo(page, "above")) < before / 2);
    await page.mouse.up();
    await settled(page);
    assert.equal(await page.inputValue("[name=x]"), threshold);

    await typeValue(page, "Median", "85k");
    assert.equal(await boxOf(page, "Median").inputValue(), "85,000");
    await typeValue(page, "Probability", "0.5%");
    assert.match(page.url(), /p:0\.005\)/);

    await typeValue(page, "Median", 1);
    await press(page, "Choose one that suits it");
    assert.doesNotMatch(page.url(), /answers=/);
  },
);

browserTest(
  "a baseline with a long name fits a phone, and reaches the link and the report",
  { viewport: { width: 360, height: 740 } },
  async ({ page, open }) => {
    const long = "Unexpectedly".repeat(8);
    await open(address([risk(long, 0.2), risk("Fire", 0.1)], "&answers=(x:0)"));
    await press(page, "Keep as a baseline");
    await enter(page, "Baseline", "<b>WithoutAnyDikeAtAllAroundTheSite</b>");
    await typeValue(page, `${long}: probability`, 0.1);
    const expected =
      /is 19\.00%.*“<b>Without\w+<\/b>” gives 28\.00%, so the change is -9\.000 points/;
    assert.match(await sentence(page), expected);
    await page.reload();
    await settled(page);
    assert.match(await sentence(page), expected);
    await tornadoReady(page);
    const tooWide = await page.$$eval("html, .panel, .stage .scroller, #tornado", (all) =>
      all
        .filter((each) => each.scrollWidth > each.clientWidth)
        .map((each) => each.outerHTML.slice(0, 90)),
    );
    assert.deepEqual(tooWide, []);
    assert.deepEqual(await accessibilityFaults(page), []);

    const report = await openDialog(page, "Report");
    const file = String(await saved(report, "Save as HTML"));
    for (const part of ["-9.000 points", "Changed input", "0.09 gives 18.10%", "&lt;b&gt;Without"])
      assert.ok(file.includes(part), part);
    assert.ok(!file.includes("<b>"));
    await press(report, "Close");

    await press(page, "Go back to it");
    assertClose(await answerTo(page, "above"), 0.28, 1e-9);
    await press(page, "Remove");
    assert.doesNotMatch(page.url(), /baseline/);
  },
);

browserTest(
  "a report that is asked for straight after typing has the new numbers",
  async ({ page, open }) => {
    await open(address([risk("Flood", 0.2)], "&answers=(x:0)"));
    for (const percent of [30, 40, 50]) {
      await boxOf(page, "Probability").fill(`${percent}%`);
      await page.getByRole("button", { name: "Report", exact: true }).click();
      assert.match(await page.textContent(".report-answer"), new RegExp(`is ${percent}(\\.0+)?%`));
      await press(page.getByRole("dialog"), "Close");
    }
  },
);

browserTest(
  "a matrix of 14 rows is printed whole",
  { viewport: { width: 680, height: 900 } },
  async ({ page, open }) => {
    const loadings = Array.from({ length: 14 }, (_, term) => (30 + term) / (term % 2 ? 100 : -100));
    const corr = loadings.map((a, i) => loadings.map((b, j) => (i === j ? 1 : (a * b).toFixed(4))));
    await open(
      `#view=answers&model=(mu:0,sigma:0.2,corr:@(${corr.map((row) => `@(${row})`)}))&v=3`,
    );
    await openDialog(page, "Report");
    await page.emulateMedia({ media: "print" });
    const cells = await page.$$eval("table[aria-label^=Correlations] td:not(:empty)", (all) =>
      all.map((cell) => cell.getBoundingClientRect().right),
    );
    assert.equal(cells.length, (14 * 15) / 2);
    assert.ok(Math.max(...cells) <= 680);
  },
);

browserTest(
  "a pair's slider stops where the matrix would become impossible",
  async ({ page, open }) => {
    await open(
      "#view=answers&model=(mu:0,sigma:0.3,corr:@(@(1,0.8,0.8),@(0.8,1,0.5),@(0.8,0.5,1)))&v=3",
    );
    // Beside two correlations of 0.8, the third is at least 0.8² − (1 − 0.8²) = 0.28.
    const least = Number(await page.getAttribute("input[type=range][name=rho-2-3]", "min"));
    assert.ok(least >= 0.28 && least <= 0.29, String(least));
  },
);

browserTest("a layer's top is dragged, and sets its limit", async ({ page, open }) => {
  await open(address([risk("Flood", 0.2)], "&answers=(question:layer,x:100000,limit:100000)"));
  const before = await answerTo(page, "layer");
  assertClose(await answerTo(page, "layer-reached"), 0.1, 1e-7);
  await page.getByRole("slider", { name: /^Top of the layer/ }).press("PageUp");
  await settled(page);
  assert.equal(await page.inputValue("[name=x]"), "100,000");
  assert.ok((await answerTo(page, "layer")) > before);
});
