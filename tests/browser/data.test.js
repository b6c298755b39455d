import assert from "node:assert/strict";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { openView } from "../support/explorer.js";

/** Opens a file of evenly spread quantiles of a law. */
async function upload(page, name, quantile) {
  const values = Array.from({ length: 2000 }, (_, index) => quantile((index + 0.5) / 2000));
  const buffer = Buffer.from(["loss", ...values].join("\n"));
  await page.setInputFiles(".intake input[type=file]", { name, mimeType: "text/csv", buffer });
  await page.getByText(`values from “${name}”`).waitFor();
  await settled(page);
}

browserTest(
  "Data: a fit that misses says where, and the sound ones are named",
  async ({ page, open }) => {
    await open();
    await openView(page, "Data");
    const lognormalAt = (level) =>
      page.locator("#data-quantiles tr", { hasText: level }).locator("td").nth(1);

    await upload(page, "pareto.csv", (p) => 100 * (1 - p) ** -0.9);
    assert.match(await page.textContent("#data-verdict"), /^Every fit misses.*Hermite/);
    assert.match(await page.textContent(".stage .notes"), /Laguerre.*misses the tail/);
    assert.equal(await lognormalAt("99.5%").getByLabel("too low").count(), 1);
    assert.deepEqual(await accessibilityFaults(page), []);

    await upload(page, "exponential.csv", (p) => -100 * Math.log(1 - p));
    assert.match(await page.textContent("#data-verdict"), /^Only Hermite and Laguerre agree/);
    assert.equal(await lognormalAt("99.5%").getByLabel("too high").count(), 1);
  },
);
