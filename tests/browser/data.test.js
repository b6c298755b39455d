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

browserTest(
  "Data: draws follow the sum's unit, its counts and its sign",
  async ({ page, open }) => {
    const shown = async (model, rest = "") => {
      await page.goto("about:blank");
      await open(`#view=data&model=(${model})${rest}&v=2`);
      return page.textContent("main");
    };
    assert.match(
      await shown("n:6,mu:-20,sigma:1.8", "&units=(unit:decibels)"),
      /with mean -\d\d\.\d+\sdB/,
    );
    assert.match(
      await shown("mu:0,sigma:1,count:(family:poisson,mean:1)"),
      /7,\d{3} more, which are left out/,
    );
    assert.match(await shown("n:2,mu:0,sigma:1,weights:-1"), /can be negative/);
  },
);
