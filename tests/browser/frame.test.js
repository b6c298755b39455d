// What the views share: one figure alone, presentation, embedding, pins, units and the model's controls.

import assert from "node:assert/strict";
import { readLink } from "../../www/state/link.ts";
import { VIEW_TITLES } from "../../www/state/state.ts";
import { accessibilityFaults, browserTest, setSlider, settled } from "../support/browser.js";
import {
  boxOf,
  chooseForModel,
  exported,
  openView,
  pointOn,
  press,
  typeValue,
} from "../support/explorer.js";

const modelOf = (page) => readLink(new URL(page.url()).hash).model;

const visible = (page, selector, key) =>
  page.$$eval(
    selector,
    (all, key) => all.filter((element) => element.checkVisibility()).map((element) => element[key]),
    key,
  );

/** Those of the page, the stage and the legends that hold more than they show. */
const overflowing = (page) =>
  page.$$eval("html, .stage, .legend", (all) =>
    all
      .filter(
        (box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1,
      )
      .map((box) => box.className),
  );

browserTest(
  "in presentation mode every figure of every view is one screen",
  { viewport: { width: 1280, height: 720 } },
  async ({ page, open }) => {
    await open();
    await press(page, "Presentation mode");
    for (const title of Object.values(VIEW_TITLES)) {
      await openView(page, title);
      assert.deepEqual(await overflowing(page), [], title);
      for (const choice of await page.locator(".picker button").all()) {
        await choice.click();
        await settled(page);
        const where = `${title}: ${await choice.textContent()}`;
        assert.equal(await choice.getAttribute("aria-pressed"), "true", where);
        const heights = await visible(page, ".plot", "clientHeight");
        assert.ok(
          heights.every((height) => height > 150),
          where,
        );
        if (heights.length > 0) assert.deepEqual(await overflowing(page), [], where);
      }
    }
    await openView(page, "Compare");
    assert.deepEqual(await accessibilityFaults(page), []);
    await press(page, "Presentation mode");
    assert.ok(await page.isVisible("#l2-errors"));
    assert.equal(await page.isVisible(".picker"), false);
  },
);

browserTest("one figure is embedded with the chosen sliders", async ({ page, open }) => {
  await open();
  await press(page, "Share");
  await page.getByLabel("What to embed").selectOption({ index: 1 });
  await page.getByRole("checkbox", { name: "Terms n" }).uncheck();
  const [address, height] = await page
    .getByLabel("Embed snippet", { exact: true })
    .evaluate(({ value }) => {
      const frame = new DOMParser().parseFromString(value, "text/html").querySelector("iframe");
      return [frame.src, Number(frame.height)];
    });
  await page.goto("about:blank");
  await page.setViewportSize({ width: 720, height });
  await open(address);
  const sliders = await visible(page, "input[type=range]", "name");
  assert.ok(sliders.includes("sigma") && !sliders.includes("n") && !sliders.includes("mu"));
  assert.ok((await visible(page, "figure", "id")).includes("density"));
  assert.deepEqual(await overflowing(page), []);
  assert.deepEqual(await accessibilityFaults(page), []);
  await setSlider(page, "sigma", 0.5);
  assert.equal(modelOf(page).sigma, 0.5);
  const whole = await page
    .getByRole("link", { name: "Open the full explorer" })
    .getAttribute("href");
  assert.doesNotMatch(whole, /embed|focus/);
});

browserTest("a pinned curve keeps its values while a slider moves on", async ({ page, open }) => {
  await open("#view=compare&model=(n:1,mu:0,sigma:1)&v=2");
  const figure = page.locator("#density");
  await press(figure, "Pin a curve for comparison");
  await press(figure, "Pin Exact");
  await setSlider(page, "sigma", 0.5);
  const [headings, ...rows] = String(await exported(figure, "CSV"))
    .trim()
    .split("\r\n");
  assert.match(headings, /,"Exact, pinned"$/);
  const pinned = rows
    .map((row) => row.split(","))
    .filter((cells) => cells.at(-1) !== "" && cells[0] > 0.1);
  assert.ok(pinned.length > 100);
  for (const cells of pinned) {
    const x = Number(cells[0]);
    const density = Math.exp(-0.5 * Math.log(x) ** 2) / (x * Math.sqrt(2 * Math.PI));
    assert.ok(Math.abs(cells.at(-1) / density - 1) < 1e-8);
  }
  await press(figure, "Pin a curve for comparison");
  await press(figure, "Remove the pinned curves");
  assert.doesNotMatch(String(await exported(figure, "SVG")), /pinned/);
});

browserTest("ρ stops at its lowest value, and has room below zero", async ({ page, open }) => {
  await open("#view=compare&model=(n:20,mu:0,sigma:0.3,rho:0.1)&v=2");
  const rail = page.locator(".track:has([name=rho]) .marks");
  await page.mouse.click(...(await pointOn(rail, 1 / 6)));
  assert.equal(await boxOf(page, "Correlation ρ").inputValue(), "-0.026");
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.inputValue("[name=rho]"), "-0.025");
  await page.mouse.down();
  await page.mouse.move(...(await pointOn(rail, -0.05)));
  await page.mouse.up();
  await page.waitForFunction(() => location.hash.includes("rho:-0.0526"));
  assert.equal(modelOf(page).rho, -1 / 19);
  await page.fill("[name=n]", "21");
  await page.waitForFunction(() => location.hash.includes("n:21"));
  assert.equal(modelOf(page).rho, -1 / 20);
});

browserTest("two neighbours are a pair with the same correlation", async ({ page, open }) => {
  await open("#view=compare&model=(n:2,mu:0,sigma:1,rho:0.6)&v=2");
  const exact = async () =>
    String(await exported(page.locator("#density"), "CSV"))
      .split("\r\n")[100]
      .split(",")[1];
  const ofThePair = await exact();
  await chooseForModel(page, "dependence", "neighbours");
  assert.deepEqual(modelOf(page), { n: 2, mu: 0, sigma: 1, neighbours: 0.6 });
  assert.ok(Math.abs((await exact()) / ofThePair - 1) < 1e-8);
  await setSlider(page, "rho", -0.4);
  assert.equal(modelOf(page).neighbours, -0.4);
  await typeValue(page, "Terms n", 2001);
  assert.match(await page.textContent(".slider:has([name=n]) .problem"), /at most 2000/);
});

browserTest(
  "in decibels the sliders and the axes of every view are in decibels",
  async ({ page, open }) => {
    await open("#view=compare&model=(n:1,mu:0,sigma:1)&v=2");
    await chooseForModel(page, "unit", "decibels");
    await setSlider(page, "sigma", 8);
    await typeValue(page, "Mean level μ", -100);
    assert.equal(await page.getAttribute("[name=sigma]", "aria-valuetext"), "8 dB");
    assert.ok(Math.abs(modelOf(page).sigma - 1.842068074395) < 1e-12);
    assert.ok(Math.abs(modelOf(page).mu - Math.log(1e-10)) < 1e-12);
    const ends = await page.$eval("[name=mu]", ({ min, max }) => [min, max]);
    assert.deepEqual(ends, ["-118", "-91"]);
    for (const title of ["Compare", "Lognormal reference", "Tilting", "Tails", "Answers"]) {
      await openView(page, title);
      const plots = await visible(page, "figure canvas", "ariaLabel");
      assert.ok(
        plots.some((summary) => /\d dB/.test(summary)),
        `${title}: ${plots}`,
      );
      assert.match(await page.getAttribute("[name=sigma]", "aria-valuetext"), /^[\d.]+ dB/, title);
    }
  },
);

/** The pairs of texts that cover each other when the browser sets this SVG file. */
const overprinted = (page, svg) =>
  page.evaluate((svg) => {
    const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    document.body.append(drawing);
    const texts = [...drawing.querySelectorAll("text")].map((text) => {
      const { left, right, top, bottom } = text.getBoundingClientRect();
      return { words: text.textContent, left, right, top, bottom };
    });
    drawing.remove();
    const covers = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    return texts.flatMap((a, index) =>
      texts.slice(0, index).flatMap((b) => (covers(a, b) ? `${a.words} over ${b.words}` : [])),
    );
  }, svg);

const IN_MILLIONS = "view=answers&model=(n:3,mu:15,sigma:0.15)&units=(unit:money,currency:~%24)";

browserTest("labels that crowd one spot keep apart, in a file and on screen", async (tab) => {
  const { page, open } = tab;
  await open(`#${IN_MILLIONS}&answers=(question:lower-tail-mean,percent:1)&v=2`);
  const svg = String(await exported(page.locator("figure"), "SVG"));
  assert.match(svg, />Tail mean[^<]*</);
  assert.match(svg, />\$9(\.0)? million</);
  assert.deepEqual(await overprinted(page, svg), []);

  await open(`#${IN_MILLIONS}&answers=(question:between,x:9900000,upTo:9950000)&v=2`);
  const [first, second] = await page.$$eval(".threshold span", (grips) =>
    grips.map((grip) => grip.getBoundingClientRect().toJSON()),
  );
  assert.ok(first.bottom <= second.top, "the grips' labels lie one above the other");
});

browserTest("a count is set from the panel, and its mass at zero is drawn", async (tab) => {
  const { page, open } = tab;
  await open("#view=compare&model=(n:2,mu:0,sigma:0.5,rho:0.1)&v=3");
  await chooseForModel(page, "count", "poisson");
  await typeValue(page, "Mean count", 0.5);
  assert.deepEqual(modelOf(page).count, { family: "poisson", mean: 0.5 });
  // Neither of two terms occurs with probability exp(−2 · 0.5).
  assert.match(String(await exported(page.locator("#density"), "SVG")), />36\.79% at 0</);
  await chooseForModel(page, "count", "negative-binomial");
  await typeValue(page, "Mean count", 4);
  assert.deepEqual(modelOf(page).count, { family: "negative-binomial", mean: 4, variance: 8 });
  await setSlider(page, "rho", 0.3);
  assert.equal(modelOf(page).rho, 0.3);
  assert.equal(await page.textContent(".failure"), "");
  await chooseForModel(page, "count", "once");
  assert.equal(await page.textContent(".failure"), "");
});

browserTest("a negative weight makes a difference of two terms", async ({ page, open }) => {
  await open("#view=compare&model=(n:2,mu:0,sigma:1)&answers=(x:0)&display=(termByTerm:true)&v=2");
  await chooseForModel(page, "unit", "decibels");
  await page.getByLabel("Weight of Term 2").fill("-1");
  await page.keyboard.press("Enter");
  await settled(page);
  assert.deepEqual(modelOf(page).weights, [1, -1]);
  assert.doesNotMatch(await page.getAttribute("#density canvas", "aria-label"), /in dB/);
  await openView(page, "Answers");
  assert.match(await page.textContent(".answer"), /\b50(\.0+)?%/);
  assert.doesNotMatch(await page.getAttribute("figure canvas", "aria-label"), /in dB/);
});

browserTest(
  "a finger drags ρ across zero in one gesture",
  { viewport: { width: 360, height: 500 }, hasTouch: true, isMobile: true },
  async ({ page, context, open }) => {
    const alone = "display=(embed:true,focus:(parts:@(density),sliders:@(rho)))";
    await open(`#view=compare&model=(n:11,mu:0,sigma:0.3,rho:0.5)&${alone}&v=2`);
    const entries = await page.evaluate(() => history.length);
    const screen = await context.newCDPSession(page);
    const touch = async (type, ...shares) => {
      const points = await Promise.all(
        shares.map((at) => pointOn(page.locator(".marks:visible"), at)),
      );
      const touchPoints = points.map(([x, y]) => ({ x, y }));
      await screen.send("Input.dispatchTouchEvent", { type, touchPoints });
    };
    await touch("touchStart", 2 / 3);
    for (const share of [0.5, 0.4, 0.25, 1 / 6]) await touch("touchMove", share);
    await touch("touchEnd");
    await settled(page);
    assert.equal(modelOf(page).rho, -0.05);
    assert.equal(await page.evaluate(() => history.length), entries + 1);
  },
);
