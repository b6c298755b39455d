// What leaves the page through Share is what was on it. Also About, and the manual.

import assert from "node:assert/strict";
import { VIEW_TITLES } from "../../www/state/state.ts";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { openView, press, saved } from "../support/explorer.js";

const slidersShown = (page) =>
  page
    .locator("[type=range]:visible")
    .evaluateAll((all) => all.map(({ labels }) => labels[0].textContent));

async function openEmbedded({ page, open }) {
  const snippet = await page.getByLabel("Embed snippet", { exact: true }).inputValue();
  await page.goto("about:blank");
  await open(/src="([^"]+)"/.exec(snippet)[1].replaceAll("&amp;", "&"));
}

async function saveEverything(page, prepare = async () => {}) {
  await press(page, "Share");
  await prepare();
  const file = await saved(page.locator("dialog"), "Save everything");
  await page.keyboard.press("Escape");
  return file;
}

browserTest("the programs share one box, with a tab each", async ({ page, open }) => {
  await open();
  await press(page, "Share");
  const code = page.locator("dialog textarea:visible");
  assert.match(await code.inputValue(), /import .*lnsum|from lnsum/);
  await page.getByRole("tab", { name: "Python" }).press("ArrowLeft");
  assert.match(await code.inputValue(), /fn main/);
  assert.equal(
    String(await saved(page.locator("dialog"), "Save the Rust code")),
    await code.inputValue(),
  );
  assert.deepEqual(await accessibilityFaults(page), []);
});

browserTest("a figure embedded while presenting has the ticked slider alone", async (tab) => {
  const { page, open } = tab;
  await open();
  await openView(page, "Data");
  await press(page, "Presentation mode");
  await press(page, "Quantile plot");
  await press(page, "Share");
  await page.getByRole("checkbox", { name: "Laguerre order K" }).check();
  await openEmbedded(tab);
  assert.deepEqual(await slidersShown(page), ["Laguerre order K"]);
  assert.equal(await page.locator("figure:visible").getAttribute("id"), "quantile-plot");
  assert.equal(await page.locator(".picker button").count(), 0);
});

browserTest("each view offers every one of its sliders for embedding", async ({ page, open }) => {
  await open();
  for (const title of Object.values(VIEW_TITLES)) {
    await openView(page, title);
    const keys = await page.$$eval(".panel [type=range]", (all) =>
      all.map(({ name, dataset }) => dataset.key ?? name),
    );
    assert.deepEqual(keys, [...new Set(keys)], `two sliders of ${title} share a key`);
  }
});

browserTest("a saved file has the data only while they are in use", async ({ page, open }) => {
  const values = Array.from({ length: 40 }, (_, index) => 1 + index ** 1.5);
  const upload = (scope, name, buffer) =>
    page.locator(`${scope} input[type=file]`).setInputFiles({ name, mimeType: "", buffer });
  await open();
  await openView(page, "Data");
  await upload(".panel", "claims.csv", Buffer.from(values.join("\n")));
  await page.getByText("40 values from").first().waitFor();
  const file = await saveEverything(page);
  assert.deepEqual(JSON.parse(file).sample.values, values);
  const untick = () => page.getByLabel("With the data of").uncheck();
  assert.equal(JSON.parse(await saveEverything(page, untick)).sample, undefined);
  await press(page, "Use draws of the sum");
  assert.equal(JSON.parse(await saveEverything(page)).sample, undefined);

  await upload(".panel", "empty.csv", Buffer.from("no numbers"));
  await page.locator(".intake .problem:not(:empty)").first().waitFor();
  await open("#view=nowhere&v=3");
  assert.match(await page.textContent(".status"), /This link cannot be read/);
  await press(page, "Share");
  await upload("dialog", "lnsum.json", file);
  await page.locator("dialog").waitFor({ state: "detached" });
  await settled(page);
  assert.match(await page.textContent("#data-summary"), /^40 values/);
  assert.deepEqual(await page.locator("main .problem:visible").allTextContents(), []);
});

browserTest("About names the papers, and leads to their results and the manual", async (tab) => {
  const { page, open, context } = tab;
  await open();
  await press(page, "About");
  assert.match(await page.textContent("dialog"), /Goffard.*Rojas-Nandayapa/);
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.locator("dialog").getByRole("link", { name: "Lognormal reference" }).click();
  await page.locator("main[data-view=reference]").waitFor();
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  await press(page, "About");
  await context.setOffline(true);
  const [manual] = await Promise.all([
    context.waitForEvent("page"),
    page.getByRole("link", { name: "the corrected forms" }).click(),
  ]);
  assert.equal(await manual.textContent("h1"), "Corrections to the papers");
  assert.deepEqual(await accessibilityFaults(manual), []);
});
