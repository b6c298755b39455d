import assert from "node:assert/strict";
import { VIEW_TITLES } from "../../www/state/state.ts";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { l2Errors, openView, press } from "../support/explorer.js";

const SCREENS = {
  "a laptop, light": { colorScheme: "light" },
  "a laptop, dark": { colorScheme: "dark" },
  "a phone": { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
};

for (const [screen, options] of Object.entries(SCREENS)) {
  browserTest(
    `axe-core finds nothing in any view on ${screen}, and nothing spills sideways`,
    options,
    async ({ page, open }) => {
      await open();
      for (const title of Object.values(VIEW_TITLES)) {
        await openView(page, title);
        assert.equal(await page.textContent(".status"), "", title);
        assert.deepEqual(await accessibilityFaults(page), [], title);
        const spills = await page.$$eval("html, .panel, .stage", (parts) =>
          parts.map((part) => part.scrollWidth - part.clientWidth),
        );
        assert.deepEqual(spills, [0, 0, 0], title);
      }
    },
  );
}

browserTest("each view's formulas are one click away, as MathML", async ({ page, open }) => {
  await open();
  for (const title of Object.values(VIEW_TITLES)) {
    await openView(page, title);
    await press(page, "Formulas");
    await page.locator(".formulas-pane").waitFor();
    assert.ok(
      (await page.locator(".formulas-pane math").count()) > 0,
      await page.textContent(".formulas-pane"),
    );
    assert.deepEqual(await accessibilityFaults(page), [], title);
    await page.keyboard.press("Escape");
  }
});

browserTest(
  "Tab reaches every control, and the arrow keys move a slider",
  async ({ page, open }) => {
    await open();
    const before = await l2Errors(page);
    const controls = page
      .locator("a, button, select, summary, .plot, input:not([type=radio]:not(:checked))")
      .filter({ visible: true });
    const count = await controls.count();
    await page.evaluate(() => {
      globalThis.reached = new Set();
      addEventListener("focusin", ({ target }) => reached.add(target));
    });
    for (let presses = 0; presses < count + 10; presses++) await page.keyboard.press("Tab");
    const missed = await controls.evaluateAll((all) =>
      all.filter((each) => !reached.has(each)).map((each) => each.outerHTML),
    );
    assert.deepEqual(missed, []);
    await page.focus("input[name=sigma]");
    await page.keyboard.press("ArrowRight");
    await settled(page);
    assert.equal(await page.inputValue("input[name=sigma]"), "1.01");
    assert.notDeepEqual(await l2Errors(page), before);
  },
);
