import assert from "node:assert/strict";
import { accessibilityFaults, browserTest, pictures, settled } from "../support/browser.js";
import { amountIn, exported, pointOn, press, rangeOf, saved } from "../support/explorer.js";
import { showView } from "../support/views.js";

const ONE_TERM = "#view=compare&model=(n:1,mu:0,sigma:1)&v=1";

async function assertReadout(page) {
  const text = await page.textContent("#density .readout");
  const [x, exact] = text
    .match(/^x (\S+) Exact (\S+)/)
    .slice(1)
    .map(Number);
  const density = Math.exp(-(Math.log(x) ** 2) / 2) / (x * Math.sqrt(2 * Math.PI));
  assert.ok(Math.abs(exact / density - 1) < 1e-3, text);
  assert.match(
    text,
    /Fenton–Wilkinson.*Log skew normal.*Conditional Monte Carlo.*Hermite.*Laguerre/,
  );
  return x;
}

browserTest("the pointer and the arrow keys read out every curve", async ({ page, open }) => {
  await open(ONE_TERM);
  await page.mouse.move(...(await pointOn(page.locator("#density canvas"), 0.4)));
  const hovered = await assertReadout(page);
  await page.focus("#density .plot");
  await page.keyboard.press("ArrowRight");
  assert.ok((await assertReadout(page)) > hovered);
  assert.match(await page.textContent("#density [aria-live]"), /Exact/);
});

browserTest(
  "a legend entry switches its curve off in both plots, and the link remembers",
  async ({ page, open }) => {
    await open();
    const before = await pictures(page);
    await press(page, "Fenton–Wilkinson");
    assert.ok((await pictures(page)).every((picture, index) => picture !== before[index]));
    await page.reload();
    await settled(page);
    assert.equal(
      await page.getByRole("button", { name: "Fenton–Wilkinson" }).getAttribute("aria-pressed"),
      "false",
    );
    assert.doesNotMatch(await page.getAttribute("#error canvas", "aria-label"), /Fenton/);
  },
);

browserTest(
  "a drag or the keys zoom both plots, and reset restores them",
  async ({ page, open }) => {
    await open(ONE_TERM);
    const [whole, canvas] = [await rangeOf(page, "density"), page.locator("#density canvas")];
    await page.mouse.move(...(await pointOn(canvas, 0.3)));
    await page.mouse.down();
    await page.mouse.move(...(await pointOn(canvas, 0.5)), { steps: 3 });
    await page.mouse.up();
    await settled(page);
    const [from, to] = await rangeOf(page, "density");
    assert.ok(from > whole[0] && to - from < whole[1] / 3);
    assert.deepEqual(await rangeOf(page, "error"), [from, to]);
    await press(page, "Reset zoom");
    assert.deepEqual(await rangeOf(page, "density"), whole);
    await page.keyboard.press("+");
    assert.ok((await rangeOf(page, "density"))[1] < whole[1]);
    await page.keyboard.press("0");
    assert.deepEqual(await rangeOf(page, "density"), whole);
  },
);

browserTest(
  "axes hold still during a drag, which is one step of the history",
  async ({ page, open }) => {
    await open();
    const [range, [before], slider] = [
      await rangeOf(page, "density"),
      await pictures(page),
      page.locator("input[name=mu]"),
    ];
    await page.mouse.move(...(await pointOn(slider, 0.5)));
    await page.mouse.down();
    await page.mouse.move(...(await pointOn(slider, 0.55)), { steps: 5 });
    await settled(page);
    assert.ok((await pictures(page))[0] !== before);
    assert.deepEqual(await rangeOf(page, "density"), range);
    await page.mouse.up();
    await settled(page);
    assert.ok((await rangeOf(page, "density"))[1] > 1.3 * range[1]);
    await page.goBack();
    await settled(page);
    assert.equal(await slider.inputValue(), "0");
    assert.ok((await pictures(page))[0] === before);
  },
);

browserTest("the error plot has a logarithmic scale, and a table", async ({ page, open }) => {
  await open("#view=compare&model=(n:4,mu:0,sigma:1,rho:0.1)&v=1");
  await page.getByRole("checkbox", { name: "Log scale" }).check();
  await settled(page);
  assert.match(
    String(await exported(page.locator("#error"), "SVG")),
    />10<\/text>\n<text[^>]*>−4</,
  );
  await press(page.locator("#error"), "Export");
  await press(page.locator("#error"), "Show as a table");
  assert.equal(await page.locator("dialog thead th").count(), 6);
  assert.ok((await page.locator("dialog tbody tr").count()) > 50);
});

browserTest(
  "a plot is saved as SVG and PNG, with its legend",
  { colorScheme: "dark" },
  async ({ page, open }) => {
    await open(ONE_TERM);
    const svg = String(await exported(page.locator("#density"), "SVG"));
    const texts = await page.evaluate(
      (source) =>
        [...new DOMParser().parseFromString(source, "image/svg+xml").querySelectorAll("text")].map(
          (text) => text.textContent,
        ),
      svg,
    );
    for (const text of ["Exact", "Laguerre", "Density", "Value of the sum, x"])
      assert.ok(texts.includes(text), text);
    assert.match(svg, /fill="#ffffff"/);
    assert.match(svg, /stroke-dasharray/);
    const png = await exported(page.locator("#density"), "PNG");
    assert.equal(String(png.subarray(1, 4)), "PNG");
    assert.equal(png.readUInt32BE(16), 2280);
  },
);

browserTest(
  "plots are drawn in device pixels, and follow the theme",
  { deviceScaleFactor: 2 },
  async ({ page, open }) => {
    await open(ONE_TERM);
    assert.equal(await page.$eval("canvas", (canvas) => canvas.width / canvas.clientWidth), 2);
    const papers = () =>
      page.$eval("canvas", (canvas) => [
        `rgb(${canvas.getContext("2d").getImageData(0, 0, 1, 1).data.slice(0, 3).join(", ")})`,
        getComputedStyle(document.body).backgroundColor,
      ]);
    const light = await papers();
    await press(page, "Switch between the light and dark themes");
    const dark = await papers();
    assert.deepEqual([light[0], dark[0]], [light[1], dark[1]]);
    assert.notEqual(light[0], dark[0]);
  },
);

browserTest(
  "a finger reads a plot, moves a slider and scrolls past it at 360 px",
  { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  async ({ page, open, context }) => {
    await open(ONE_TERM);
    await page.touchscreen.tap(...(await pointOn(page.locator("#density canvas"), 0.5, 0.2)));
    await assertReadout(page);

    const [range, slider] = [await rangeOf(page, "density"), page.locator("input[name=mu]")];
    await slider.scrollIntoViewIfNeeded();
    const browser = await context.newCDPSession(page);
    const touch = (type, x, y) =>
      browser.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: type === "touchEnd" ? [] : [{ x, y }],
      });
    for (const [step, across] of [0.5, 0.52, 0.55, 0.57].entries())
      await touch(step ? "touchMove" : "touchStart", ...(await pointOn(slider, across)));
    await settled(page);
    assert.deepEqual(await rangeOf(page, "density"), range);
    assert.ok(await page.locator("#density .readout").isHidden());
    await touch("touchEnd");
    await settled(page);
    const mu = await slider.inputValue();
    assert.ok(Number(mu) > 0.4);
    assert.ok((await rangeOf(page, "density"))[1] > 1.4 * range[1]);

    // A swipe that starts on the track scrolls the panel, and leaves the slider alone.
    const scrolled = () => page.$eval(".panel", (panel) => panel.scrollTop);
    const [before, [x, y]] = [await scrolled(), await pointOn(slider, 0.9)];
    for (let step = 0; step < 6; step++)
      await touch(step ? "touchMove" : "touchStart", x + step, y + 8 * step);
    await touch("touchEnd");
    await settled(page);
    assert.equal(await slider.inputValue(), mu);
    assert.notEqual(await scrolled(), before);
  },
);

browserTest(
  "the two plots keep one x axis when their labels differ in width",
  async ({ page, open }) => {
    await open("#view=compare&model=(n:2,mu:6,sigma:1)&compare=(logError:true)&v=1");
    const cursors = [];
    for (const id of ["density", "error"]) {
      await page.focus(`#${id} .plot`);
      await page.keyboard.press("Home");
      cursors.push((await page.locator(`#${id} .cursor`).boundingBox()).x);
    }
    assert.equal(cursors[0], cursors[1]);
  },
);

browserTest("a narrow range is read out with enough digits", async ({ page, open }) => {
  await open("#view=compare&model=(n:1000000,mu:0,sigma:0.01)&v=1");
  const mean = 1e6 * Math.exp(0.00005);
  const [from, to] = await rangeOf(page, "density");
  assert.deepEqual([from, to], [Math.round(mean - 60), Math.round(mean + 60)]);
  await page.locator("#density .plot").press("End");
  const [, x] = (await page.textContent("#density .readout")).match(/^x (\S+( million)?)/);
  assert.ok(Math.abs(amountIn(x) - mean - 60) < 0.1, x);
  await open("#view=answers&model=(n:1000000,mu:0,sigma:0.01)&answers=(x:1000063)&v=1");
  assert.equal(await page.textContent(".threshold"), "1.000063 million");
});

browserTest("a turn of the wheel is one step of the history", async ({ page, open }) => {
  await open(ONE_TERM);
  const whole = await rangeOf(page, "density");
  await page.$eval("#density .plot", (plot) => {
    const turn = { deltaY: -100, ctrlKey: true, clientX: 600, clientY: 300, cancelable: true };
    for (let tick = 0; tick < 5; tick++) plot.dispatchEvent(new WheelEvent("wheel", turn));
  });
  await page.waitForURL(/zoom/);
  await settled(page);
  const [from, to] = await rangeOf(page, "density");
  assert.ok(to - from < 0.55 * whole[1]);
  await page.goBack();
  await settled(page);
  assert.deepEqual(await rangeOf(page, "density"), whole);
});

browserTest("a plot is saved under the reader's own title and axis", async ({ page, open }) => {
  await open(ONE_TERM);
  await press(page.locator("#density"), "Export");
  await press(page, "Edit the title and axes");
  await page.getByLabel("Title", { exact: true }).fill("Losses <2026> & more");
  await page.getByLabel("Horizontal axis").fill("Loss in millions");
  assert.deepEqual(await accessibilityFaults(page), []);
  const svg = String(await saved(page.locator("dialog"), "Save as SVG"));
  assert.match(svg, />Losses &lt;2026&gt; &amp; more<\/text>/);
  assert.match(svg, />Loss in millions</);
  assert.doesNotMatch(svg, /Value of the sum/);
});

browserTest("a pinned curve stays out of a lesson, and comes back", async ({ page, open }) => {
  const isPinned = async () =>
    /pinned/.test(await page.getAttribute("#density canvas", "aria-label"));
  await open(ONE_TERM);
  await press(page.locator("#density"), "Pin a curve for comparison");
  await press(page, "Pin Exact");
  assert.ok(await isPinned());
  await press(page, "Start the first lesson");
  await page.locator(".lesson").waitFor();
  await settled(page);
  assert.ok(!(await isPinned()));
  await press(page, "Leave the lesson");
  assert.ok(await isPinned());
});

browserTest(
  "no legend is cut at 1280 px",
  { viewport: { width: 1280, height: 800 } },
  async ({ page, open }) => {
    await open("#view=compare&model=(n:2,mu:0,sigma:1)&compare=(radioFits:true)&v=2");
    for (const view of ["compare", "tails"]) {
      await showView(page, view);
      const cut = await page.$$eval(".legend", (legends) =>
        legends
          .filter((legend) => legend.scrollWidth > legend.clientWidth)
          .map((legend) => legend.textContent),
      );
      assert.deepEqual(cut, []);
    }
  },
);
