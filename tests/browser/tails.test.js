import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import {
  accessibilityFaults,
  browserTest,
  pictures,
  setSlider,
  settled,
} from "../support/browser.js";
import { exported, openMore, openView, press } from "../support/explorer.js";
import { columnsOf, errorOf, missOf } from "../support/tables.js";
import { curvesShown, faults } from "../support/views.js";

const { leftTail } = JSON.parse(readFileSync(new URL("../reference/papers.json", import.meta.url)));

const link = (model, tails = "") =>
  `#view=tails&model=(${model})&settings=(samples:5000)&tails=(${tails})&v=1`;
const table = (page) => columnsOf(page, "left-tail-values");
const notes = (page) => page.locator(".stage .notes").allTextContents().then(String);

browserTest("the table and the plot are right down to 1e-192", async ({ page, open }) => {
  const cases = leftTail.filter(({ n }) => n === 4);
  await open(link("n:4,mu:0,sigma:0.25", `depth:195,rows:@(${cases.map(({ z }) => z)})`));
  for (const [label, name] of [
    ["Probability", "cdf"],
    ["Density", "pdf"],
  ]) {
    await page.getByRole("radio", { name: label }).check();
    await settled(page);
    const shown = await table(page);
    for (const [row, truth] of cases.entries()) {
      assert.ok(missOf(shown["Saddlepoint θ"][row], truth.theta) < 1e-5);
      assert.ok(missOf(shown["Saddlepoint, first order"][row], truth[`${name}Saddle1`]) < 1e-4);
      assert.ok(missOf(shown["Saddlepoint, second order"][row], truth[`${name}Saddle2`]) < 1e-4);
      assert.ok(missOf(shown.Exact[row], truth[name]) < 1e-4);
      const sampled = shown["Importance sampling"][row];
      assert.ok(
        missOf(sampled, truth[name]) < errorOf(sampled) && errorOf(sampled) < 0.01,
        sampled,
      );
    }
  }
  await page.getByRole("radio", { name: "Probability" }).check();
  await settled(page);
  for (const [id, end] of [
    ["left-tail", 1],
    ["right-tail", -1],
  ]) {
    const lines = String(await exported(page.locator(`#${id}`), "CSV"))
      .trim()
      .split("\r\n");
    assert.ok(missOf(lines.at(end).split(",")[1], 1e-195) < 1e-4, lines.at(end));
  }
  assert.deepEqual(await faults(page), []);
});

browserTest(
  "the sliders move every plot, and a reload restores the table",
  async ({ page, open }) => {
    await open(link("n:4,mu:0,sigma:1,rho:0"));
    for (const [name, value] of [
      ["sigma", 0.6],
      ["mu", 1],
      ["n", 3],
      ["rho", 0.3],
      ["depth", 60],
    ]) {
      const [before, rows] = [await pictures(page), await table(page)];
      await setSlider(page, name, value);
      assert.equal(
        (await pictures(page)).filter((picture, index) => picture !== before[index]).length,
        4,
        name,
      );
      assert.notDeepEqual(await table(page), rows, name);
    }
    const before = await table(page);
    await openMore(page);
    await press(page, "New seed");
    const reseeded = await table(page);
    assert.deepEqual(reseeded.Exact, before.Exact);
    assert.notDeepEqual(reseeded["Importance sampling"], before["Importance sampling"]);
    await page.reload();
    await settled(page);
    assert.deepEqual(await table(page), reseeded);
  },
);

browserTest(
  "a method that does not apply says why, and the others carry on",
  async ({ page, open }) => {
    await open(link("n:3,mu:0,sigma:1,copula:(family:clayton,theta:2)", "depth:8"));
    assert.match(await notes(page), /needs independent terms/);
    assert.match(await notes(page), /Importance samplingNot applicable: .*copula/);
    assert.ok((await curvesShown(page)).includes("Right asymptote"));

    await open(link("n:3,mu:0,sigma:1,rho:-0.5", "depth:6"));
    assert.match(await notes(page), /stays away from zero/);
    assert.ok((await curvesShown(page)).includes("Importance sampling"));
  },
);

browserTest("rows can be typed, and a slip keeps the table", async ({ page, open }) => {
  await open(link("n:1,mu:0,sigma:1,shift:-2"));
  await openMore(page);
  const type = async (text) => {
    await page.getByLabel("Table at x").fill(text);
    await page.keyboard.press("Enter");
    await settled(page);
  };
  await type("5, -1");
  const shown = await table(page);
  assert.deepEqual(shown.x, ["-1", "5"]);
  assert.equal(Number(shown.Exact[0]), 0.5);
  assert.equal(shown["Importance sampling"][1], "–");
  assert.match(await notes(page), /below the mean/);
  await type("0,5");
  assert.match(await page.locator(".panel").textContent(), /“0,5” is not a number/);
  assert.deepEqual(await table(page), shown);
});

browserTest(
  "where the saddlepoint does not apply, a model for it is offered",
  async ({ page, open }) => {
    await open(link("n:4,mu:0,sigma:1,rho:0.1", "depth:6"));
    await press(page, "Make the terms independent");
    assert.ok((await curvesShown(page)).includes("Saddlepoint, second order"));
    assert.equal(await page.inputValue("input[name=n]"), "4");
    assert.doesNotMatch(await notes(page), /apply|applicable/);
  },
);

browserTest(
  "a difference has two tails, and a counted sum's left tail ends at its mass",
  async ({ page, open }) => {
    const lastRow = async (id) =>
      String(await exported(page.locator(`#${id}`), "CSV"))
        .trim()
        .split("\r\n")
        .at(-1)
        .split(",")
        .map(Number);
    await open(link("mu:0,sigma:0.5,weights:@(1,-1),rho:0.3", "depth:8"));
    const [left, right] = [await lastRow("left-tail"), await lastRow("right-tail")];
    assert.ok(
      missOf(left[0], right[0]) < 1e-3 && missOf(left[1], 1e-8) < 1e-2,
      `${left}, ${right}`,
    );
    await setSlider(page, "depth", 200);
    const [, reached = 200] = (await notes(page)).match(/left tail .* stops at 1e-(\d+)/) ?? [];
    assert.ok(missOf((await lastRow("left-tail"))[1], 10 ** -reached) < 0.1, `at 1e-${reached}`);
    assert.deepEqual(await faults(page), []);
    await open(link("mu:0,sigma:0.6,count:(family:poisson,mean:2)", "depth:8"));
    assert.ok(missOf((await table(page)).Exact[0], Math.exp(-2)) < 2e-3);
  },
);

browserTest("Tails opens on draws, which θ and the threshold move", async ({ page, open }) => {
  await open();
  await openView(page, "Tails");
  const reading = () => page.textContent("#rare-reading");
  assert.match(await reading(), /plain draws, none gets there.*tilted draws, \d{3} get there/);
  assert.deepEqual(await accessibilityFaults(page), []);

  const { x, y, width } = await page.locator("#rare-draws .threshold").boundingBox();
  await page.mouse.move(x + width / 2, y + 60);
  await page.mouse.down();
  await page.mouse.move(x + 150, y + 60, { steps: 3 });
  await settled(page);
  const dropped = await page.locator("#rare-draws .threshold").boundingBox();
  assert.ok(Math.abs(dropped.x + width / 2 - (x + 150)) < 6, "the threshold is under the pointer");
  await page.mouse.up();
  assert.ok(Number(await page.inputValue("input[name=rarity]")) < 4);

  await setSlider(page, "rarity", 6);
  await setSlider(page, "theta", 0);
  assert.match(await reading(), /tilted draws, none gets there/);
  await page.getByRole("radio", { name: "Every method" }).check();
  await settled(page);
  assert.doesNotMatch(await notes(page), /applicable/);
});
