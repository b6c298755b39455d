// node scripts/picture.js: records the README's animated picture from the site in dist/.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { launchChromium, newTab, serveSite, settled } from "../tests/support/browser.js";
import { animatedPng } from "./lib/animation.js";
import { main, root } from "./lib/shell.js";

const FILE = "docs/images/compare.png";
const PAUSE_MS = 1300;

/** @param {import("playwright-core").Page} page */
async function record(page) {
  /** @type {{ png: Buffer, ms: number }[]} */
  const frames = [];
  /** @param {number} ms */
  const shoot = async (ms) => {
    await settled(page);
    frames.push({ png: await page.screenshot(), ms });
  };
  /**
   * Holds a control down, and takes a frame after each move.
   * @param {import("playwright-core").Locator} control
   * @param {string[]} keys The key for each move.
   * @param {number} ms
   */
  const move = async (control, keys, ms) => {
    await control.focus();
    await control.dispatchEvent("pointerdown");
    for (const key of keys) {
      await page.keyboard.press(key);
      await shoot(ms);
    }
    frames[frames.length - 1].ms = PAUSE_MS;
    await control.dispatchEvent("pointerup");
  };
  const orders = page.locator("input[name=K]");
  const entry = page.locator('[data-row="0"][data-column="1"]');
  await shoot(PAUSE_MS);
  await move(orders.nth(1), Array(8).fill("ArrowRight"), 300);
  await move(orders.nth(0), Array(4).fill("ArrowRight"), 300);
  await move(entry, Array(7).fill("PageUp"), 140);
  await move(entry, Array(15).fill("PageDown"), 110);
  return frames;
}

await main(async () => {
  const [browser, site] = await Promise.all([launchChromium(), serveSite()]);
  try {
    const viewport = { width: 1280, height: 760 };
    const { page } = await newTab(browser, site.url, { viewport, reducedMotion: "reduce" });
    await page.goto(site.url);
    const picture = animatedPng(await record(page));
    writeFileSync(join(root, FILE), picture);
    console.log(`Wrote ${FILE}: ${Math.round(picture.length / 1000)} kB.`);
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
});
