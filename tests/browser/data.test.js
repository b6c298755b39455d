import assert from "node:assert/strict";
import { init, Term } from "../../www/lib/index.ts";
import { readLink } from "../../www/state/link.ts";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { boxOf, openView, press, typeValue } from "../support/explorer.js";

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

browserTest("Data: rounded losses are lognormal, and become a term", async ({ page, open }) => {
  await open();
  await openView(page, "Data");
  await init();
  const losses = new Term({ mu: 8, sigma: 1 });
  await upload(page, "losses.csv", (p) =>
    Math.max(1000, 1000 * Math.round(losses.quantile(p) / 1000)),
  );
  assert.match(await page.textContent("#data-verdict"), /^(All three|Only Lognormal)/);
  assert.ok(Number(await boxOf(page, "Hermite order K").inputValue()) <= 4);
  const [mu, sigma] = (await page.textContent("#data-lognormal")).match(/\d\.?\d*/g).map(Number);
  assert.ok(Math.abs(mu - 8) < 0.01 && Math.abs(sigma - 1) < 0.01, `${mu}, ${sigma}`);

  await press(page, "Use as a term");
  const { view, model, names } = readLink(new URL(page.url()).hash);
  assert.deepEqual([view, names], ["answers", ["losses"]]);
  assert.ok(Math.abs([model.mu].flat()[0] - mu) < 1e-3);
});

browserTest("Data: Back returns to the earlier data, with their K", async ({ page, open }) => {
  await open();
  await openView(page, "Data");
  await upload(page, "claims.csv", (p) => 100 * p);
  await typeValue(page, "Hermite order K", 7);
  await upload(page, "claims.csv", (p) => 900 * p);
  await page.getByText("with mean 450").waitFor();
  await page.goBack();
  await page.getByText("with mean 50.").waitFor();
  assert.equal(await boxOf(page, "Hermite order K").inputValue(), "7");
});
