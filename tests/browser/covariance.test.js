// Σ's entries as sliders, and the joint law of a pair.

import assert from "node:assert/strict";
import {
  accessibilityFaults,
  browserTest,
  pictures,
  setSlider,
  settled,
} from "../support/browser.js";
import { boxOf, chooseForModel, dragAlong, exported, press } from "../support/explorer.js";
import { faults } from "../support/views.js";

const entry = (page, row, column) => page.locator(`[data-row="${row}"][data-column="${column}"]`);
const shownBy = async (cell) => Number(await cell.getAttribute("aria-valuenow"));

browserTest("an entry is dragged or stepped, and stops where it must", async ({ page, open }) => {
  await open("#view=compare&model=(n:3,mu:0,sigma:0.5,rho:0.8)&v=3");
  const [before] = await pictures(page);
  await dragAlong(entry(page, 1, 2), 0.5, -2.5);
  // The least is 0.8² − (1 − 0.8²).
  assert.deepEqual(
    [await shownBy(entry(page, 1, 2)), await shownBy(entry(page, 2, 1))],
    [0.28, 0.28],
  );
  assert.match(await page.textContent(".covariance"), /stops at 0\.28/);
  assert.notEqual((await pictures(page))[0], before);
  assert.match(await page.innerText("#joint"), /Term 2 and Term 3/);
  await page.mouse.up();
  await settled(page);
  assert.deepEqual([await page.textContent(".status"), await faults(page)], ["", []]);
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.goBack();
  await settled(page);
  assert.equal(await shownBy(entry(page, 1, 2)), 0.8);

  await entry(page, 0, 0).press("PageUp");
  await entry(page, 0, 1).press("ArrowLeft");
  assert.deepEqual(await page.locator("[data-row='0']").allTextContents(), ["0.6", "0.79", "0.8"]);
  assert.equal(await shownBy(entry(page, 1, 1)), 0.5);
  await setSlider(page, "rho", -0.2);
  assert.deepEqual(await page.locator("[data-row='1']").allTextContents(), ["-0.2", "0.5", "-0.2"]);
  await press(page, "Close the joint law");
  assert.ok(await page.locator("#joint").isHidden());
});

browserTest("the joint law's curve follows x, under a copula too", async ({ page, open }) => {
  await open("#view=compare&model=(n:2,mu:0,sigma:0.5,copula:(family:clayton,tau:0.5))&v=3");
  await entry(page, 0, 1).press("PageUp");
  await settled(page);
  assert.equal(await boxOf(page, "Kendall’s τ").inputValue(), "0.6");
  await page.locator("#density .threshold").press("PageUp");
  await settled(page);
  const x = await shownBy(page.locator("#density .threshold"));
  assert.ok(x > 2.3);
  assert.match(
    await page.innerText("#joint"),
    new RegExp(`both are small.*the sum is x.=.${x}\\.`),
  );
  const points = String(await exported(page.locator("#joint"), "CSV"))
    .split("\r\n")
    .filter((row) => row.includes("Adds up to x"))
    .map((row) => row.split(",").map(Number));
  assert.ok(points.length > 100);
  assert.ok(points.every(([first, second]) => Math.abs((first + second) / x - 1) < 1e-12));
});

browserTest("with a count, no control leads to a model that is refused", async ({ page, open }) => {
  await open("#view=compare&model=(mu:0,sigma:0.5,corr:@(@(1,-0.3),@(-0.3,1)))&v=3");
  await chooseForModel(page, "count", "poisson");
  assert.ok(await page.locator("select[name=dependence]").isHidden());
  for (const slider of await page
    .locator("input[name=rho], [data-row='0'][data-column='1']")
    .all()) {
    for (const key of ["Home", "PageUp"]) {
      await slider.press(key);
      await settled(page);
      assert.equal(await page.textContent(".status"), "");
      assert.equal((await page.locator(".panel .problem").allTextContents()).join(""), "");
    }
  }
  await chooseForModel(page, "count", "once");
  await chooseForModel(page, "dependence", "matrix");
  assert.equal(await shownBy(entry(page, 0, 1)), -0.3);
});
