// The built site in Firefox, driven through WebDriver BiDi.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { launch } from "puppeteer-core";
import { browserPath } from "../../scripts/lib/install.js";
import { VIEW_IDS } from "../../www/state/state.ts";
import { PATIENCE_MS, pictures, serveSite, setSlider, settled } from "../support/browser.js";
import { l2Errors } from "../support/explorer.js";
import { faults, showView } from "../support/views.js";

const papers = JSON.parse(readFileSync(new URL("../reference/papers.json", import.meta.url)));

const fentonWilkinsonError = async (page) => (await l2Errors(page))["Fenton–Wilkinson"][0];

test("every view works in Firefox, and again offline", async (t) => {
  const site = await serveSite();
  t.after(site.close);
  const browser = await launch({
    browser: "firefox",
    executablePath: await browserPath("firefox"),
    defaultViewport: { width: 1366, height: 768 },
    timeout: PATIENCE_MS,
    // The light theme, whatever the system's is.
    extraPrefsFirefox: { "layout.css.prefers-color-scheme.content-override": 1 },
  });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.goto(site.url, { timeout: PATIENCE_MS });
  await settled(page);

  await page.select("select[name=preset]", "test-4");
  await settled(page);
  const { l2 } = papers.densityTests.find(({ name }) => name === "test-4").fits[0];
  const shown = await fentonWilkinsonError(page);
  assert.ok(Math.abs(shown / l2 - 1) < 5e-3, `the table shows ${shown}`);

  for (const [name, value] of Object.entries({ mu: 0.3, sigma: 0.7, rho: 0.4, K: 3, theta: 0.5 })) {
    const before = await pictures(page);
    await setSlider(page, name, value);
    assert.notDeepEqual(await pictures(page), before, `${name} changed no plot`);
  }
  const moved = await fentonWilkinsonError(page);

  for (const view of VIEW_IDS.toReversed()) {
    await showView(page, view);
    assert.deepEqual(await faults(page), [], view);
  }

  await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
  await site.close();
  await page.reload({ timeout: PATIENCE_MS });
  await settled(page);
  assert.equal(await fentonWilkinsonError(page), moved);
  assert.deepEqual(problems, []);
});
