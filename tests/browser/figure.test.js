import assert from "node:assert/strict";
import { browserTest, pictures, settled } from "../support/browser.js";
import { exported, pointOn, press } from "../support/explorer.js";

const ONE_TERM = "#view=compare&model=(n:1,mu:0,sigma:1)&v=1";

/** The x range on show, as the plot's text equivalent gives it. */
const amountIn = (text) => Number(text.replaceAll(",", "").replace(" million", "e6"));

async function rangeOf(page, id) {
  const text = await page.getAttribute(`#${id} canvas`, "aria-label");
  return text
    .match(/from (.+?) to (.+?)\. It/)
    .slice(1)
    .map(amountIn);
}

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
    await page.mouse.move(...(await pointOn(slider, 0.6)), { steps: 5 });
    await settled(page);
    assert.ok((await pictures(page))[0] !== before);
    assert.deepEqual(await rangeOf(page, "density"), range);
    await page.mouse.up();
    await settled(page);
    assert.ok((await rangeOf(page, "density"))[1] > 1.5 * range[1]);
    await page.goBack();
    await settled(page);
    assert.equal(await slider.inputValue(), "0");
    assert.ok((await pictures(page))[0] === before);
  },
);

browserTest("the error plot has a logarithmic scale, and a table", async ({ page, open }) => {
  await open();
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
  "a finger moves a slider and reads a plot at 360 px",
  { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  async ({ page, open, context }) => {
    await open(ONE_TERM);
    await page.touchscreen.tap(...(await pointOn(page.locator("#density canvas"), 0.5, 0.2)));
    await assertReadout(page);

    const [range, slider] = [await rangeOf(page, "density"), page.locator("input[name=mu]")];
    await slider.scrollIntoViewIfNeeded();
    const browser = await context.newCDPSession(page);
    for (const [step, across] of [0.5, 0.55, 0.6, 0.7].entries()) {
      const [x, y] = await pointOn(slider, across);
      await browser.send("Input.dispatchTouchEvent", {
        type: step ? "touchMove" : "touchStart",
        touchPoints: [{ x, y }],
      });
    }
    await settled(page);
    assert.deepEqual(await rangeOf(page, "density"), range);
    await browser.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await settled(page);
    assert.ok(Number(await slider.inputValue()) > 1);
    assert.ok((await rangeOf(page, "density"))[1] > 2 * range[1]);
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
