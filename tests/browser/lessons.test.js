import assert from "node:assert/strict";
import { LESSONS } from "../../www/lessons/index.ts";
import { stateAt } from "../../www/lessons/play.ts";
import { init } from "../../www/lib/index.ts";
import { writeLink } from "../../www/state/link.ts";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { choosePreset, press } from "../support/explorer.js";
import { curvesShown, faults } from "../support/views.js";

await init();

const PHONE = { viewport: { width: 360, height: 740 }, reducedMotion: "reduce" };

const onShow = (page) =>
  page.evaluate(() => {
    const shown = (selector) =>
      [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
    return {
      figures: shown("figure, table").map(({ id }) => id),
      // The matrix Σ is named by a hidden input.
      sliders: shown("[type=range], .covariance")
        .map((control) => control.querySelector("[name]") ?? control)
        .map(({ name, dataset }) => dataset.key ?? name)
        .sort(),
      overflow: document.documentElement.scrollHeight - innerHeight,
    };
  });

const figuresIn = (page, parts) =>
  page.$$eval(parts.map((id) => `figure#${id}, #${id} figure`).join(), (all) =>
    all.map(({ id }) => id),
  );

for (const lesson of LESSONS) {
  browserTest(
    `each step of “${lesson.title}” shows its figure and sliders alone, on a phone`,
    PHONE,
    async ({ page, open }) => {
      await open();
      await press(page, "Lessons");
      await press(page, lesson.title);
      const steps = lesson.steps;
      for (const [index, step] of steps.entries()) {
        assert.ok((await page.textContent(".lesson")).includes(step.text));
        assert.equal(new URL(page.url()).hash, writeLink(stateAt(lesson, index + 1)));
        assert.equal(await page.textContent(".status"), "");
        assert.equal(await page.locator(".lesson math").count(), step.tex ? 1 : 0);
        assert.deepEqual(await onShow(page), {
          figures: await figuresIn(page, step.parts),
          sliders: step.sliders.toSorted(),
          overflow: 0,
        });
        assert.deepEqual(await faults(page), []);
        if (step.question) {
          await press(page, step.question.choices[step.question.right]);
          assert.match(await page.textContent(".lesson p"), /^Right\./);
        } else if (step !== steps.at(-1)) await press(page, "Next");
      }
      assert.ok(steps.some(({ question }) => question));
    },
  );
}

browserTest(
  "a step opens from its link, and leaving the lesson keeps its model",
  { colorScheme: "dark" },
  async ({ page, open }) => {
    await open(writeLink(stateAt(LESSONS[0], 2)));
    assert.match(await page.textContent(".lesson"), /Step 2 of 6/);
    assert.deepEqual(await accessibilityFaults(page), []);
    await press(page, "Previous");
    await page.goBack();
    await settled(page);
    await press(page, "Leave the lesson");
    assert.equal(await page.locator(".lesson").count(), 0);
    assert.equal(await page.inputValue("input[name=n]"), "2");
    await press(page, "Clear the draws");
    assert.deepEqual(await curvesShown(page), ["Exact", "Fenton–Wilkinson", "Hermite", "Laguerre"]);
    assert.equal(await page.locator(".legend [aria-pressed=false]").count(), 0);
    await open("#view=compare&model=(n:1,mu:0,sigma:1)&display=(lesson:(id:tilt,step:9))&v=1");
    assert.match(await page.textContent(".lesson-slot"), /a step that no lesson has/);
  },
);

browserTest(
  "leaving a lesson restores the reader's work, also after a reload",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "test-3");
    await press(page, "Laguerre");
    const own = page.url();
    for (const reloads of [false, true]) {
      await press(page, "Lessons");
      await press(page, LESSONS[1].title);
      await press(page, "Next");
      if (reloads) await page.reload();
      await press(page, "Leave the lesson");
      assert.equal(page.url(), own);
    }
  },
);

browserTest(
  "a pinned curve stays out of a lesson, whose controls are in view on a short phone",
  { viewport: { width: 360, height: 520 }, reducedMotion: "reduce" },
  async ({ page, open }) => {
    const figure = page.locator("#density");
    const curves = () => figure.locator("canvas").getAttribute("aria-label");
    await open();
    await figure.hover();
    await press(figure, "Pin a curve for comparison");
    await press(figure, "Pin Exact");
    await press(page, "Lessons");
    await press(page, LESSONS[0].title);
    assert.doesNotMatch(await curves(), /pinned/);
    await press(page, "Leave the lesson");
    assert.match(await curves(), /pinned/);

    const lesson = LESSONS.find(({ id }) => id === "polynomials");
    await open(writeLink(stateAt(lesson, lesson.steps.length)));
    await page.evaluate(() => scrollTo(0, 0));
    const { y, height } = await page.locator(".panel button:visible").first().boundingBox();
    assert.ok(y > 0 && y + height <= 520, `the play button is at ${y}`);
  },
);
