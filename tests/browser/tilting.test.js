import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { browserTest, pictures, setSlider, settled } from "../support/browser.js";
import { boxOf, exported, openMore, pointOn, press, typeValue } from "../support/explorer.js";
import { columnsOf, errorOf, missOf } from "../support/tables.js";

const { laplace } = JSON.parse(readFileSync(new URL("../reference/papers.json", import.meta.url)));

const link = (model, tilting = "") =>
  `#view=tilting&model=(${model})&settings=(samples:10000)&tilting=(${tilting})&v=1`;

browserTest("the moments, the rates and the transform are right", async ({ page, open }) => {
  const { logMoments } = laplace.find(({ sigma, theta }) => sigma === 0.25 && theta === 25);
  const [transform, first, second] = logMoments.map(Math.exp);
  await open(link("n:2,mu:0,sigma:0.25"));
  await typeValue(page, "Tilt θ", 25);
  const moments = await columnsOf(page, "tilted-moments");
  assert.ok(missOf(moments.Mean[0], first / transform) < 1e-4);
  assert.ok(missOf(moments.Variance[0], second / transform - (first / transform) ** 2) < 1e-4);
  const rates = await columnsOf(page, "acceptance-rates");
  assert.ok(missOf(rates.Rate[0], transform) < 5e-3);
  for (const row of [1, 2]) {
    assert.ok(missOf(rates["Of 10,000"][row].replace(",", ""), 1e4 * rates.Rate[row]) < 0.03);
  }
  await setSlider(page, "power", 1);
  assert.ok(
    missOf((await columnsOf(page, "sum-transform")).Exact[0], 2 * first * transform) < 1e-4,
  );

  await openMore(page);
  await page.selectOption("select[name=sampler]", "naive");
  await settled(page);
  assert.match(await page.locator(".stage .notes").textContent(), /accepted nothing/);
});

browserTest(
  "the sliders move every plot, and a reload restores the numbers",
  async ({ page, open }) => {
    await open(link("n:4,mu:0,sigma:1,rho:0.1"));
    for (const [name, value] of [
      ["theta", 1],
      ["sigma", 0.5],
      ["mu", 0.4],
    ]) {
      const before = await pictures(page);
      await setSlider(page, name, value);
      assert.equal(
        (await pictures(page)).filter((picture, index) => picture !== before[index]).length,
        3,
        name,
      );
    }
    const tables = () =>
      Promise.all(
        ["tilted-moments", "acceptance-rates", "sum-transform"].map((id) => columnsOf(page, id)),
      );
    const before = await tables();
    await page.reload();
    await settled(page);
    assert.deepEqual(await tables(), before);
  },
);

browserTest(
  "any term can be tilted, with its weight, and a constant one is explained",
  async ({ page, open }) => {
    await open(link("mu:0,sigma:@(0,0.25),weights:@(1,2)", "theta:12.5,term:2"));
    assert.ok(missOf((await columnsOf(page, "tilted-moments")).Mean[0], 2 * 0.48049) < 1e-4);
    await setSlider(page, "tilted-term", 1);
    assert.match(await page.locator("main").textContent(), /This term is constant/);
  },
);

browserTest(
  "each estimate of a power of the transform is near the exact one",
  async ({ page, open }) => {
    await open(link("n:16,mu:0,sigma:0.25", "table:powers,means:@(0.9,2)"));
    const shown = await columnsOf(page, "tilts-for-means");
    for (const name of [
      "Power of an average",
      "Less its bias",
      "Average of products",
      "With a control variate",
    ]) {
      const [cell] = shown[name];
      assert.ok(
        missOf(cell, Number(shown.Exact[0])) < errorOf(cell) + 1e-3 && errorOf(cell) < 0.1,
        `${name}: ${cell}`,
      );
    }
    assert.match(await page.locator(".stage .notes").textContent(), /mean is 2/);
  },
);

/** The rows of a figure's CSV file, by the headings of its curves. */
async function plotted(page, id) {
  const [headings, ...rows] = String(await exported(page.locator(`#${id}`), "CSV"))
    .trim()
    .replace(/^"[^"]*"/, "x")
    .split("\r\n")
    .map((line) => line.split(","));
  return rows.map((row) =>
    Object.fromEntries(headings.map((name, index) => [name, Number(row[index])])),
  );
}

browserTest(
  "the sum is tilted, fitted and untilted by one factor",
  { reducedMotion: "reduce" },
  async ({ page, open }) => {
    const { logMoments } = laplace.find(({ sigma, theta }) => sigma === 0.25 && theta === 25);
    await open("#view=tilting&model=(n:2,mu:0,sigma:0.25)&settings=(theta:25,laguerreOrder:6)&v=2");
    const [tilt, fit, untilt] = [
      await plotted(page, "tilt"),
      await plotted(page, "tilted-fit"),
      await plotted(page, "untilt"),
    ];
    for (const row of [100, 130, 160]) {
      const factor = Math.exp(-25 * tilt[row].x - 2 * logMoments[0]);
      assert.ok(missOf(tilt[row].Tilted, factor * tilt[row]["The sum"]) < 1e-3, `row ${row}`);
      assert.ok(missOf(fit[row].Fit, factor * untilt[row]["Untilted fit"]) < 1e-3, `row ${row}`);
    }
    await page.mouse.click(...(await pointOn(page.locator("#tilt-map canvas"), 0.6, 0.5)));
    await settled(page);
    const order = await boxOf(page, "Laguerre order K").inputValue();
    assert.ok(order > 25);
    assert.match(await page.textContent("#tilted-fit"), new RegExp(`K = ${order}:`));
    const before = await pictures(page);
    await press(page, "Raise the tilt θ by one");
    assert.equal(
      (await pictures(page)).filter((picture, index) => picture !== before[index]).length,
      4,
    );
    await page.getByRole("radio", { name: "One term" }).check();
    await settled(page);
    assert.ok(await page.isVisible("#tilted-density"));
  },
);
