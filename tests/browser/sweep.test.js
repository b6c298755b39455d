// Every slider of every view: held at its ends, and moved to seeded random combinations.
// For a longer hunt, set SWEEP_SEED and SWEEP_COMBINATIONS.

import assert from "node:assert/strict";
import { VIEW_IDS } from "../../www/state/state.ts";
import { browserTest, pictures, settled } from "../support/browser.js";
import { curvesShown, faults, showView } from "../support/views.js";

const SEED = Number(process.env.SWEEP_SEED ?? 1);
const COMBINATIONS = Number(process.env.SWEEP_COMBINATIONS ?? 8);

/** Park and Miller's generator. */
function uniform(seed) {
  let state = seed;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  next();
  return next;
}

/** Runs in the page: defines the ways in which the sweep works the controls. */
function installControls() {
  function shown(selector) {
    for (const fold of document.querySelectorAll("main .panel details")) fold.open = true;
    const all = [...document.querySelectorAll(`main :is(${selector})`)];
    return all.filter((control) => control.checkVisibility() && !control.disabled);
  }
  function set(control, value) {
    control.value = value;
    for (const type of ["input", "change"])
      control.dispatchEvent(new Event(type, { bubbles: true }));
  }
  const sliders = () => shown("input[type=range]");
  globalThis.sweep = {
    sliders: () => sliders().map((slider) => slider.labels[0]?.textContent ?? slider.name),
    slide(index, share) {
      const slider = sliders()[index];
      if (slider) set(slider, Number(slider.min) + share * (slider.max - slider.min));
    },
    hold(index) {
      sliders()[index]?.focus();
      sliders()[index]?.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    },
    /** The slider in hand, whose place in the panel may change as others come and go. */
    slideHeld(end) {
      const slider = document.activeElement;
      if (slider.type === "range") set(slider, end ? slider.max : slider.min);
    },
    release: () => dispatchEvent(new PointerEvent("pointerup")),
    /** Menus and switches bring other sliders into view. */
    choose(which, share) {
      const controls = shown("select:not([name=preset]), input[type=radio], input[type=checkbox]");
      const control = controls[Math.floor(which * controls.length)];
      if (!control?.options) return control?.click();
      const options = [...control.options].filter((option) => !option.disabled);
      set(control, options[Math.floor(share * options.length)].value);
    },
  };
}

/** Each view as it opens, and the pictures that are a click away. */
const SCREENS = [
  ...VIEW_IDS.map((view) => ({ view })),
  { view: "convergence", picture: "errors" },
  { view: "tails", picture: "curves" },
];

for (const [index, { view, picture }] of SCREENS.entries()) {
  const title = picture
    ? `the ${picture} of the ${view} view survive`
    : `the ${view} view survives`;
  browserTest(`${title} a sweep`, { reducedMotion: "reduce" }, async ({ page, open }) => {
    await page.addInitScript(installControls);
    await open("#view=compare&model=(n:4,mu:0,sigma:1,rho:0.1)&v=3");
    await showView(page, view);
    if (picture) await page.locator(`main input[type=radio][value=${picture}]`).check();
    await settled(page);
    const start = page.url();
    const found = [];
    async function check(expectedCurves, how = "after a move") {
      await settled(page);
      for (const fault of await faults(page, expectedCurves))
        found.push(`${fault} ${how}, at ${page.url()}`);
    }
    async function restart() {
      await page.evaluate((address) => location.assign(address), start);
      await page.waitForTimeout(20);
      await settled(page);
    }
    const slide = (...args) => page.evaluate((args) => globalThis.sweep.slide(...args), args);
    const sliders = () => page.evaluate(() => globalThis.sweep.sliders());

    const curves = await curvesShown(page);
    const names = await sliders();
    const plots = await pictures(page);
    assert.ok(names.length > 0 && plots.length > 0, "the view shows no slider or no plot");
    await check(curves);
    const onShow = async () => String([await page.innerText(".stage"), ...(await pictures(page))]);
    for (const [slider, name] of names.entries()) {
      await page.evaluate((slider) => globalThis.sweep.hold(slider), slider);
      const seen = new Set([await onShow()]);
      for (const end of [0, 1]) {
        await page.evaluate((end) => globalThis.sweep.slideHeld(end), end);
        await check(curves, `with ${name} held at its ${end ? "right" : "left"} end`);
        seen.add(await onShow());
      }
      if (seen.size === 1) found.push(`${name} moves nothing while it is held`);
      await page.evaluate(() => globalThis.sweep.release());
      await restart();
    }

    const random = uniform(SEED * SCREENS.length + index);
    for (let round = 0; round < COMBINATIONS; round++) {
      await page.evaluate((args) => globalThis.sweep.choose(...args), [random(), random()]);
      for (const slider of (await sliders()).keys()) {
        // One move in three goes to an end of the track.
        if (random() < 0.5) await slide(slider, Math.min(1, Math.max(0, 1.5 * random() - 0.25)));
      }
      await check([]);
      if (round % 4 === 3) await restart();
    }
    assert.deepEqual(found, []);
  });
}
