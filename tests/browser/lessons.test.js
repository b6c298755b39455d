import assert from "node:assert/strict";
import { LESSONS } from "../../www/lessons/index.ts";
import { allSteps, stateAt } from "../../www/lessons/lesson.ts";
import { writeLink } from "../../www/state/link.ts";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import { press } from "../support/explorer.js";

for (const lesson of LESSONS) {
  browserTest(`each step of “${lesson.title}” moves the real controls`, async ({ page, open }) => {
    await open();
    await press(page, "Lessons");
    await press(page, lesson.title);
    const steps = allSteps(lesson);
    for (const [index, step] of steps.entries()) {
      assert.ok((await page.textContent(".lesson")).includes(step.text));
      assert.equal(new URL(page.url()).hash, writeLink(stateAt(lesson, index + 1)));
      assert.equal(await page.textContent(".status"), "");
      assert.equal(await page.locator(".lesson math").count(), step.tex ? 1 : 0);
      assert.deepEqual(
        await page.locator(".pointed label").allTextContents(),
        step.slider ? [step.slider] : [],
      );
      if (step === lesson.question) await press(page, step.choices[step.right]);
      else if (step !== lesson.answer) await press(page, "Next");
    }
    assert.match(await page.textContent(".lesson p"), /^Right\./);
  });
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
    await open("#view=compare&model=(n:1,mu:0,sigma:1)&display=(lesson:(id:tilt,step:9))&v=1");
    assert.match(await page.textContent(".lesson-slot"), /a step that no lesson has/);
  },
);
