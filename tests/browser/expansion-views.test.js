// The Convergence, Lognormal reference and Data views.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import {
  accessibilityFaults,
  browserTest,
  pictures,
  setSlider,
  settled,
} from "../support/browser.js";
import { boxOf, choosePreset, openView, pointOn, press, typeValue } from "../support/explorer.js";

const { densityTests } = JSON.parse(
  readFileSync(new URL("../reference/papers.json", import.meta.url)),
);

/** A table's numbers, by the heading of their row. */
async function numbersIn(page, id) {
  const rows = await page.$$eval(`#${id} tbody tr`, (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  return Object.fromEntries(rows.map(([name, ...cells]) => [name, cells.map(Number)]));
}

function assertClose(ours, truth, relative) {
  assert.ok(Math.abs(ours - truth) <= relative * Math.abs(truth), `${ours} is not ${truth}`);
}

async function assertRedraws(page, moves) {
  for (const [name, value] of Object.entries(moves)) {
    const before = await pictures(page);
    await setSlider(page, name, value);
    assert.notDeepEqual(await pictures(page), before, name);
  }
}

async function showErrors(page) {
  await page.getByRole("radio", { name: "Errors" }).check();
  await settled(page);
}

browserTest("Convergence: a bar is pointed at, picked and dragged", async ({ page, open }) => {
  await open();
  await openView(page, "Convergence");
  assert.deepEqual(await accessibilityFaults(page), []);
  const reading = () => page.textContent("#term-reading");
  const first = await page.locator("#term-coefficients .grip").boundingBox();
  const [x, y] = [first.x + 1.5 * first.width, first.y + first.height / 2];
  await page.mouse.move(x, y);
  assert.match(await reading(), /^Correction 2 shrinks/);
  assert.equal(await boxOf(page, "Hermite order K").inputValue(), "1");
  await page.mouse.down();
  await page.mouse.move(x, y - 20, { steps: 3 });
  await settled(page);
  assert.match(await reading(), /^Moving a₂ adds 0\.0\d+ to the weighted squared error/);
  await page.mouse.up();
  assert.equal(await boxOf(page, "Hermite order K").inputValue(), "2");
  await press(page, "Restore the true coefficient");
  assert.match(await reading(), /^Correction 2 shrinks/);
  await assertRedraws(page, { coefficient: 0.1, K: 4, sigma: 0.8 });
  await page.getByRole("radio", { name: "Laguerre" }).check();
  await settled(page);
  await assertRedraws(page, { coefficient: 0, K: 5, theta: 0.5 });
});

browserTest("θ follows the model again after a sweep", async ({ page, open }) => {
  await open();
  await openView(page, "Tilting");
  await page.getByRole("button", { name: "Play: sweep the tilt θ" }).click();
  await page.getByRole("button", { name: "Auto: let θ follow the model" }).waitFor();
  await page.getByRole("button", { name: "Play: sweep the tilt θ" }).waitFor();
  await settled(page);
  assert.doesNotMatch(page.url(), /theta/);
});

browserTest(
  "Convergence: simulated coefficients stall where exact ones go on",
  async ({ page, open }) => {
    await open();
    await openView(page, "Convergence");
    await choosePreset(page, "test-4");
    await showErrors(page);
    const errors = await numbersIn(page, "convergence-errors");
    const { fits } = densityTests[3];
    assertClose(errors["Hermite, exact"][0], fits[2].l2, 0.005);
    assertClose(errors["Laguerre, exact"][0], fits[4].l2, 0.005);
    assert.ok(errors["Hermite, exact"][1] < 1e-8);
    for (const name of ["Hermite, simulated", "Laguerre, simulated"])
      assert.ok(errors[name][1] > 1e-4 && errors[name][1] < 1e-2, name);
    assert.match(await page.textContent(".answer"), /100,000 draws, it stalls/);
    await assertRedraws(page, { K: 5, theta: 0.8, samples: 4, highest: 30, sigma: 0.8 });
  },
);

browserTest(
  "Convergence: a click on the map sets the K and θ that Compare uses",
  async ({ page, open }) => {
    await open();
    await openView(page, "Convergence");
    await showErrors(page);
    await page.mouse.click(...(await pointOn(page.locator("#error-map canvas"), 0.6, 0.3)));
    await settled(page);
    const order = Number(await boxOf(page, "Laguerre order K").inputValue());
    assert.ok(order > 25 && order < 55, `K is ${order}`);
    assert.match(page.url(), /theta:/);
    const [expected] = (await numbersIn(page, "convergence-errors"))["Laguerre, exact"];
    await openView(page, "Compare");
    assertClose((await numbersIn(page, "l2-errors")).Laguerre[0], expected, 0.005);
  },
);

browserTest(
  "Convergence: an error that does not keep falling is not said to",
  async ({ page, open }) => {
    await open("#view=convergence&model=(n:6,mu:0,sigma:1.84,rho:0.3)&settings=(samples:1000)&v=2");
    const [, least, at] = (await numbersIn(page, "convergence-errors"))["Hermite, exact"];
    const words = await page.textContent("main");
    assert.equal(/keeps falling/.test(words), at > 50, `${least} at K = ${at}: ${words}`);
  },
);

browserTest("Lognormal reference: the moments agree, and a gap stays", async ({ page, open }) => {
  await open();
  await choosePreset(page, "figure-1.2");
  assert.match(
    await page.textContent("#parseval-gap"),
    /1\.06688, of the target’s 1\.16391\. However high K goes, a gap of 0\.097 stays/,
  );
  assert.match(
    await page.textContent(".answer"),
    /in x, the error stays at 0\.15 from K\s=\s2 on.*in log x, the error falls/,
  );
  for (const id of ["wrong-limit", "right-limit", "two-errors"]) {
    const { y, height } = await page.locator(`#${id}`).boundingBox();
    assert.ok(y + height <= page.viewportSize().height, `${id} is below the fold`);
  }
  await assertRedraws(page, { K: 12 });
  assert.match(await page.textContent("#right-limit"), /12 moments of log X matched/);
  for (const [index, row] of Object.values(await numbersIn(page, "moments")).entries()) {
    for (const [column, sigma] of [1.5, 1.5, 1.22, 1.22].entries())
      assertClose(row[column], Math.exp(((index + 1) * sigma) ** 2 / 2), index < 3 ? 1e-4 : 5e-3);
  }
  await assertRedraws(page, {
    K: 1,
    "reference-mu": 0.2,
    "reference-sigma": 1.3,
    mu: 0.1,
    sigma: 1.4,
    epsilon: -1,
  });
  const moments = await numbersIn(page, "moments");
  assert.notEqual(moments["E X²"][0], moments["E X²"][1], "only K moments agree");
  await page.reload();
  await settled(page);
  assert.deepEqual(await numbersIn(page, "moments"), moments);

  await setSlider(page, "reference-sigma", 0.8);
  assert.match(
    await page.textContent(".notes"),
    /integrability condition fails.*must exceed 0\.99/,
  );
  await setSlider(page, "K", 10);
  assert.match(await page.textContent("#lost-moments"), /lost to rounding/);
  await page.getByRole("radio", { name: "Your sum" }).check();
  await settled(page);
  for (const mean of (await numbersIn(page, "moments"))["E X"].slice(0, 2))
    assertClose(mean, densityTests[3].mean, 1e-4);
});

browserTest("Data: the draws of Test 6 are fitted, with no L² error", async ({ page, open }) => {
  await open();
  await choosePreset(page, "test-6-data");
  const percentiles = await numbersIn(page, "data-quantiles");
  for (const level of ["50%", "90%"]) {
    const [data, , hermite, laguerre] = percentiles[level];
    assertClose(hermite, data, 0.01);
    assertClose(laguerre, data, 0.1);
  }
  assert.doesNotMatch(await page.textContent(".stage"), /L²/);
  const chosen = await boxOf(page, "Hermite order K").inputValue();
  await assertRedraws(page, { K: 1, theta: -0.5 });
  await press(page, "Auto: choose the Hermite order K by cross-validation");
  assert.equal(await boxOf(page, "Hermite order K").inputValue(), chosen);
  await typeValue(page, "Draws", 500);
  assert.match(await page.textContent("#data-summary"), /^500 simulated draws/);
});

browserTest(
  "Data: a file is fitted at its own scale, and a link says that it lacks it",
  async ({ page, open }) => {
    await open();
    await openView(page, "Data");
    const amounts = Array.from(
      { length: 999 },
      (_, index) => 1e7 * ((index + 1) / (999 - index)) ** 0.5,
    );
    const upload = async (text) => {
      const [chooser] = await Promise.all([
        page.waitForEvent("filechooser"),
        page.getByRole("button", { name: "Open a file…" }).click(),
      ]);
      await chooser.setFiles({
        name: "<b>claims.csv",
        mimeType: "text/csv",
        buffer: Buffer.from(text),
      });
    };
    await upload(["amount", ...amounts.map(Math.round), "-5"].join("\n"));
    await page.getByText("999 values from “<b>claims.csv”").waitFor();
    await settled(page);
    assert.match(await page.textContent(".intake-report"), /1,?001/);
    const percentiles = await numbersIn(page, "data-quantiles");
    for (const median of percentiles["50%"]) assertClose(median, 1e7, 0.05);

    await upload("amount\n7\n7\n7\n");
    await page.locator(".intake .problem", { hasText: "differ" }).waitFor();
    assert.deepEqual(await numbersIn(page, "data-quantiles"), percentiles);

    await page.reload();
    await settled(page);
    assert.match(await page.textContent(".notes"), /made for “<b>claims.csv”/);
  },
);
