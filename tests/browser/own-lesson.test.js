// Writing, sharing and printing a lesson.

import assert from "node:assert/strict";
import { LESSONS } from "../../www/lessons/index.ts";
import { accessibilityFaults, browserTest, setSlider, settled } from "../support/browser.js";
import { press, saved } from "../support/explorer.js";
import { fixture } from "../support/stored.js";

const MARKUP = '<img src=x onerror="alert(1)"> & **text**';
const FROZEN_LINK = fixture("lesson-v3.txt").trim();

const type = (page, label, text) => page.getByLabel(label, { exact: true }).fill(text);
const captions = (page) => page.locator(".outline-text").allTextContents();
const slidersShown = (page) =>
  page
    .locator("[type=range]:visible")
    .evaluateAll((all) => all.map(({ name, dataset }) => dataset.key ?? name));

async function addStep(page, caption) {
  await press(page, "Add as a step");
  await type(page, "Caption", caption);
  await page.getByLabel("What the step shows").waitFor();
}

async function openFile(page, name, text) {
  const file = { name, mimeType: "application/json", buffer: Buffer.from(text) };
  await page.locator("dialog input[type=file]").setInputFiles(file);
}

browserTest("a lesson is written, survives a reload, and plays from its link", async (tab) => {
  const { page, open } = tab;
  await open();
  await setSlider(page, "sigma", 0.5);
  await press(page, "Lessons");
  await addStep(page, MARKUP);
  await type(page, "Formula, in TeX (optional)", "\\def\\a{\\a\\a}\\a");
  await press(page, "Done");
  assert.match(await page.textContent(".dialog-foot"), /\\def is not allowed/);
  await type(page, "Formula, in TeX (optional)", "e^{\\mu}");
  await page.getByLabel("Ask a question").check();
  await type(page, "Choice 1", "Wider");
  await press(page, "Done");
  assert.match(await page.textContent(".dialog-foot"), /choices is blank/);
  await type(page, "Choice 2", MARKUP);
  await page.getByLabel("Choice 2 is right").check();
  await page.getByRole("checkbox", { name: "Terms n" }).uncheck();
  assert.deepEqual(await accessibilityFaults(page), []);
  await press(page, "Done");

  await setSlider(page, "sigma", 0.8);
  await addStep(page, "Half typed");
  await page.reload();
  await settled(page);
  await addStep(page, "Cancelled");
  await press(page, "Cancel");
  await press(page, "Edit the lesson");
  assert.deepEqual(await captions(page), [MARKUP, "Half typed"]);
  await type(page, "Title", "Spread");
  await type(page, "Author", MARKUP);
  assert.deepEqual(await accessibilityFaults(page), []);
  await press(page.locator("dialog"), "Share the lesson");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  const file = JSON.parse(await saved(page.locator("dialog"), "Save the lesson"));
  assert.deepEqual(
    file.steps.map(({ state }) => state.model.sigma),
    [0.5, 0.8],
  );

  await page.evaluate(() => [localStorage, sessionStorage].map((storage) => storage.clear()));
  await page.goto("about:blank");
  await open(link);
  assert.equal(await page.textContent(".lesson-text p"), MARKUP);
  assert.ok((await page.textContent(".authorship")).includes(`Signed “${MARKUP}”`));
  assert.equal(await page.locator(".lesson img").count(), 0);
  assert.equal(await page.locator(".lesson math").count(), 1);
  assert.deepEqual(await slidersShown(page), ["sigma", "rho"]);
  await press(page, "Wider");
  assert.ok((await page.textContent(".lesson-choices b")).includes(`the answer is “${MARKUP}”`));
  await press(page, "Presentation mode");
  await press(page, "Next");
  assert.equal(await page.inputValue("input[name=sigma]"), "0.8");
  assert.equal(await page.locator(":root.presentation .lesson").count(), 1);
  await press(page, "Finish");
  assert.equal(await page.locator(".lesson").count(), 0);
});

browserTest("a built-in lesson is copied, and its steps are changed", async ({ page, open }) => {
  const [{ title, steps }] = LESSONS;
  const [first, second, ...rest] = steps.map(({ text }) => text);
  await open();
  await press(page, "Lessons");
  await press(page, `Copy and change “${title}”`);
  await press(page, "Move step 2 up");
  await press(page, "Delete step 2");
  assert.deepEqual(await captions(page), [second, ...rest]);
  await press(page, "Undo");
  assert.deepEqual(await captions(page), [second, first, ...rest]);
  await press(page, "Edit step 1");
  await type(page, "Caption", "Mine");
  await press(page, "Done");
  await setSlider(page, "sigma", 0.3);
  await press(page, "Edit the lesson");
  await press(page, "Use this view for step 1");
  await page.getByLabel("What the step shows").waitFor();
  await press(page, "Done");
  await setSlider(page, "sigma", 0.9);

  await press(page, "Lessons");
  await press(page, `Copy and change “${LESSONS[1].title}”`);
  await press(page, "Cancel");
  await press(page, "Play the lesson");
  assert.equal(await page.textContent(".lesson-text p"), "Mine");
  assert.match(await page.textContent(".authorship"), /Not one of lnsum’s own/);
  assert.equal(await page.inputValue("input[name=sigma]"), "0.3");
  assert.deepEqual((await slidersShown(page)).sort(), steps[1].sliders.toSorted());
  await press(page, "Leave the lesson");
  assert.equal(await page.inputValue("input[name=sigma]"), "0.9");
});

browserTest("a lesson's file plays, and prints with or without its answers", async (tab) => {
  const { page, open } = tab;
  const { title, steps } = JSON.parse(fixture("lesson-v3.json"));
  await open();
  await press(page, "Lessons");
  await openFile(page, "bad.json", fixture("lesson-v3.json").replace('"right": 1', '"right": 7'));
  await page.getByText("bad.json cannot be opened: in step 1, question.right is 7").waitFor();
  await page.keyboard.press("Escape");
  await press(page, "Share");
  await openFile(page, "lesson.json", fixture("lesson-v3.json"));
  await press(page, "Nothing");
  assert.match(await page.textContent(".lesson-text p"), /^Right\. Means add up/);
  const before = page.url();

  await press(page, "Lessons");
  await press(page, `Handout of “${title}”`);
  await page.locator("button:enabled", { hasText: "Print" }).waitFor();
  const sheet = page.locator(".handout-sheet");
  assert.deepEqual(await sheet.locator("> section > h3").allTextContents(), ["Step 1", "Step 3"]);
  assert.doesNotMatch(await sheet.textContent(), /Means add up|✓/);
  await page.getByLabel("With the answers").check();
  assert.ok((await sheet.textContent()).includes(steps[1].text));
  assert.deepEqual(await sheet.locator(".right").allTextContents(), [
    "Nothing ✓ (right)",
    "Shares ✓ (right)",
  ]);
  for (const step of await sheet.locator("> section").all()) {
    const picture = step.locator("img").first();
    await picture.evaluate((image) => image.decode());
    assert.match(decodeURIComponent(await picture.getAttribute("src")), /<(polyline|path)/);
  }
  assert.deepEqual(await accessibilityFaults(page), []);
  await page.emulateMedia({ media: "print" });
  assert.deepEqual([await sheet.isVisible(), await page.isVisible("main")], [true, false]);
  await page.emulateMedia({ media: "screen" });
  await page.keyboard.press("Escape");
  await settled(page);
  assert.equal(page.url(), before);
  assert.match(await page.textContent(".lesson"), /Step 2 of 3/);
});

browserTest("a lesson is embedded, and a damaged one says so", async ({ page, open }) => {
  await open(FROZEN_LINK);
  await press(page, "Share");
  const snippet = await page.getByLabel("Embed snippet", { exact: true }).inputValue();
  await page.goto("about:blank");
  await open(/src="([^"]+)"/.exec(snippet)[1].replaceAll("&amp;", "&"));
  assert.deepEqual(await slidersShown(page), ["sigma"]);
  await press(page, "Show me");
  assert.equal(await page.locator(":root.embed .authorship").count(), 1);
  assert.deepEqual(await slidersShown(page), ["rho"]);
  await open(FROZEN_LINK.replace(/(packed:.{20}).{8}/, "$1"));
  await page.getByText("The lesson in this link cannot be read: it is damaged").waitFor();
});

/** Gives the page a draft whose steps have these fields, and lists its steps. */
async function openDraft({ page, open }, steps) {
  const state = { view: "compare", model: { n: 2, mu: 0, sigma: 0.5, rho: 0 } };
  const lesson = { format: "lnsum-lesson", v: 3, title: "Mine" };
  const text = JSON.stringify({ ...lesson, steps: steps.map((step) => ({ ...step, state })) });
  await open();
  await page.evaluate((text) => localStorage.setItem("lnsum: draft lesson", text), text);
  await press(page, "Lessons");
  await page.getByRole("button", { name: "Your draft" }).click();
}

browserTest("a draft stays whole in two tabs, and warns when storage is full", async (tab) => {
  const { page, context } = tab;
  await openDraft(tab, [{ text: "One" }, { text: "Two" }, { text: "Three" }]);
  const other = await context.newPage();
  await other.goto(page.url());
  await settled(other);
  await press(other, "Lessons");
  await press(other, "Your draft: 3 steps");
  await press(other, "Edit step 2");
  await other.getByLabel("What the step shows").waitFor();
  await press(page, "Delete step 1");
  await other.getByText("Draft, 2 steps").waitFor();
  await type(other, "Caption", "Two, changed");
  await page.getByText("Two, changed").waitFor();
  assert.deepEqual(await captions(page), ["Two, changed", "Three"]);

  await other.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await type(other, "Caption", "Not stored");
  assert.match(await other.textContent(".dialog-foot"), /cannot keep the draft/);
  await press(other, "Done");
  await press(page, "Delete step 2");
  await press(other, "Edit the lesson");
  assert.match(await other.textContent("dialog"), /cannot keep the draft/);
  assert.deepEqual(await captions(other), ["Not stored", "Three"]);
});

browserTest("an answer away from its question is flagged, and kept off a handout", async (tab) => {
  const { page } = tab;
  const shown = { parts: ["density"], sliders: ["matrix"] };
  await openDraft(tab, [
    { ...shown, text: "Which?", question: { choices: ["A", "B"], right: 1 } },
    { ...shown, text: "It is the second.", isAnswer: true },
  ]);
  await press(page, "Move step 2 up");
  assert.match(await page.textContent(".outline li"), /does not follow a question/);
  await press(page.locator("dialog"), "Share the lesson");
  await press(page, "Make a handout");
  await page.locator(".handout button.primary:enabled").waitFor();
  const sheet = await page.textContent(".handout-sheet");
  assert.match(sheet, /σ on the diagonal/);
  assert.doesNotMatch(sheet, /It is the second|Drag/);
});

browserTest(
  "a step of the whole view is presented by screens, and comes back whole",
  async (tab) => {
    const { page } = tab;
    await openDraft(tab, [
      { text: "All" },
      { text: "One figure", parts: ["density"], sliders: [] },
    ]);
    await press(page.locator("dialog"), "Play");
    await press(page, "Presentation mode");
    await page.locator(".picker button").last().click();
    assert.equal(await page.isVisible("#density"), false);
    await press(page, "Presentation mode");
    assert.equal(await page.isVisible("#density"), true);
    await press(page, "Presentation mode");
    await press(page, "Next");
    assert.equal(await page.locator(".picker button").count(), 0);
  },
);
