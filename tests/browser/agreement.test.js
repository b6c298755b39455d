// A seeded sweep that holds sliders down and zooms. The curve must stay in its frame, the sentence
// must agree with the library, and the views with each other.
// For a longer hunt, set SWEEP_SEED and SWEEP_COMBINATIONS.

import assert from "node:assert/strict";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { browserTest, settled } from "../support/browser.js";
import { dice } from "../support/dice.js";
import { boxOf, dragAlong, press, rangeOf } from "../support/explorer.js";
import { columnsOf } from "../support/tables.js";
import { faults, showView } from "../support/views.js";

await init();

const SEED = Number(process.env.SWEEP_SEED ?? 1);
const ROUNDS = Number(process.env.SWEEP_COMBINATIONS ?? 8);

/** The part of each slider's track to which it is dragged. The lowest ρ is slow, and has its own tests. */
const STRETCHES = { n: [0.05, 1], mu: [0, 1], sigma: [0, 1], rho: [0.35, 0.9] };
const NAMES = Object.keys(STRETCHES);

async function modelOnShow(page) {
  const values = NAMES.map(async (name) => [
    name,
    Number(await page.inputValue(`input[name=${name}]`)),
  ]);
  return Object.fromEntries(await Promise.all(values));
}

/** The largest error of the lognormal with the sum's mean and variance, in per cent of the peak. */
function lognormalMiss(sum, [from, to], isLogarithmic) {
  const spread = Math.log1p(sum.variance / sum.mean ** 2);
  const centre = Math.log(sum.mean) - spread / 2;
  const lognormal = (x) =>
    Math.exp(-((Math.log(x) - centre) ** 2) / (2 * spread)) / (x * Math.sqrt(2 * Math.PI * spread));
  const points = Array.from({ length: 600 }, (_, index) => {
    const share = (index + 1) / 600;
    return isLogarithmic ? from * (to / from) ** share : from + (to - from) * share ** 1.5;
  });
  const exact = sum.pdf(points).value;
  const drawn = (density, index) => Math.abs(density) * (isLogarithmic ? points[index] : 1);
  const errors = exact.map((density, index) => drawn(lognormal(points[index]) - density, index));
  return (100 * Math.max(...errors)) / Math.max(...exact.map(drawn));
}

/** Runs in the page: how far down the canvas the exact curve has its peak, as a share of the height. */
function depthOfPeak(canvas) {
  const [left, width, height] = [80, Math.round(0.65 * canvas.width), canvas.height];
  const { data } = canvas.getContext("2d").getImageData(left, 0, width, height);
  for (let i = 0; i < data.length; i += 4) {
    const isInk = Math.max(data[i], data[i + 1], data[i + 2]) < 60;
    if (isInk) return Math.floor(i / 4 / width) / height;
  }
  return 1;
}

browserTest(
  "held sliders and zooms keep the curve in its frame, and its sentence true",
  async ({ page, open }) => {
    await open("#view=compare&model=(n:4,mu:0,sigma:1,rho:0.1)&compare=(draws:false)&v=3");
    const roll = dice(SEED);
    const sentence = () => page.textContent("#shape");
    for (let round = 0; round < ROUNDS; round++) {
      const name = NAMES[round % NAMES.length];
      const [least, most] = STRETCHES[name];
      // Each slider goes to its right end first.
      const place = round < NAMES.length ? most : least + ((most - least) * roll(100)) / 99;
      const slider = page.locator(`input[name=${name}]`);
      const before = await modelOnShow(page);
      await dragAlong(slider, 0.5, place);
      const model = await modelOnShow(page);
      const where = `${name} held, from ${JSON.stringify(before)} to ${JSON.stringify(model)}`;
      const sum = new LognormalSum(model, { tolerance: 1e-4 });
      const [below, within] = sum.cdf(await rangeOf(page, "density")).value;
      assert.ok(within - below > 0.4, `the frame holds ${within - below} of the mass, ${where}`);
      const depth = await page.$eval("#density canvas", depthOfPeak);
      assert.ok(depth > 0.03 && depth < 0.75, `the peak is at ${depth} of the height, ${where}`);
      assert.deepEqual(await faults(page), [], where);
      const held = await sentence();

      await page.mouse.up();
      await settled(page);
      assert.equal(await sentence(), held, where);
      const isLogarithmic = /log scale/.test(
        await page.getAttribute("#density canvas", "aria-label"),
      );
      const miss = lognormalMiss(sum, await rangeOf(page, "density"), isLogarithmic);
      const said = Number(held.match(/off by <?([\d.]+)%/)[1]);
      assert.ok(Math.abs(said - miss) < 0.06 * miss + 0.01, `${said}%, not ${miss}%, ${where}`);

      const start = 0.15 + roll(60) / 100;
      await dragAlong(page.locator("#error canvas"), start, start + 0.05);
      await page.mouse.up();
      await settled(page);
      assert.equal(await sentence(), held, `zoomed, after ${where}`);
      await press(page, "Reset zoom");
      // A slider returns from its right end, so that the ends are not piled up.
      if (round < NAMES.length) await slider.fill(String(before[name]));
      await settled(page);
    }
  },
);

browserTest("the views show one fit", async ({ page, open }) => {
  const roll = dice(SEED);
  for (let round = 0; round < ROUNDS / 4; round++) {
    const model = `(n:${2 + roll(5)},mu:${roll(3) - 1},sigma:${(4 + roll(9)) / 10},rho:${roll(7) / 10})`;
    await open(`#view=compare&model=${model}&settings=(laguerreOrder:${3 + roll(10)})&v=3`);
    const table = await columnsOf(page, "l2-errors");
    const miss = table["Largest error"][table.Estimator.indexOf("Laguerre")];
    const theta = await boxOf(page, "Tilt θ").inputValue();
    await showView(page, "tilting");
    assert.equal(await boxOf(page, "Tilt θ").inputValue(), theta, model);
    assert.ok(
      (await page.textContent("#untilt .reading")).includes(`off by ${miss} of`),
      `${miss}, ${model}`,
    );
  }
});
