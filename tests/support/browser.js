// The harness of the browser tests: the built site under a sub-path, in real Chromium.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "../../bin/server.js";
import { browserPath } from "../../scripts/lib/install.js";
import { root } from "../../scripts/lib/shell.js";

/** @typedef {import("playwright-core").Page} Page */

export const SUB_PATH = "/courses/lnsum/";

/** Long enough for a busy machine; only a hang reaches it. */
export const PATIENCE_MS = 120_000;

export const serveSite = () => serve(join(root, "dist"), { base: SUB_PATH });

export const launchChromium = async () =>
  chromium.launch({
    executablePath: await browserPath("chromium"),
    args: ["--disable-gpu", "--disable-quic"],
  });

/**
 * Opens a tab in a new profile. `problems` collects console errors and warnings, uncaught errors
 * and requests that leave `origins`, which starts with `url`'s.
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 * @param {import("playwright-core").BrowserContextOptions} [options]
 */
export async function newTab(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  /** @type {string[]} */
  const problems = [];
  const origins = new Set([new URL(url).origin]);
  context.on("console", (message) => {
    // Reading pixels back and blocking the service worker are the tests' own doing.
    const isOurs = !/willReadFrequently|blocked by Playwright/.test(message.text());
    if (isOurs && ["error", "warning"].includes(message.type())) problems.push(message.text());
  });
  context.on("weberror", (event) => problems.push(String(event.error().stack)));
  context.on("request", (request) => {
    if (/^http/.test(request.url()) && !origins.has(new URL(request.url()).origin)) {
      problems.push(`Outside request: ${request.url()}`);
    }
  });
  return { context, page: await context.newPage(), problems, origins };
}

/**
 * @typedef {Awaited<ReturnType<typeof newTab>> & { url: string, open(address?: string): Promise<void> }} Tab
 * @typedef {(tab: Tab) => Promise<void>} Body
 */

/** @type {Promise<[import("playwright-core").Browser, Awaited<ReturnType<typeof serve>>]>} */
let shared;

/**
 * A test with its own tab: `browserTest(name, [options], async ({ page, open }) => …)`.
 * `open(address)` loads the site at an address such as "#view=tails&v=1" and waits for results.
 * The test fails if anything is left in `problems`.
 * @param {string} name
 * @param {[Body] | [import("playwright-core").BrowserContextOptions, Body]} rest
 */
export function browserTest(name, ...rest) {
  const [options, body] = rest.length === 1 ? [{}, rest[0]] : rest;
  if (!shared) {
    shared = Promise.all([launchChromium(), serveSite()]);
    after(async () => Promise.all((await shared).map((part) => part.close())));
  }
  test(name, async () => {
    const [browser, { url }] = await shared;
    const tab = await newTab(browser, url, options);
    const open = async (address = "") => {
      await tab.page.goto(new URL(address, url).href);
      await settled(tab.page);
    };
    try {
      await body({ ...tab, url, open });
    } catch (error) {
      if (tab.problems.length > 0) console.error("The console said:", tab.problems);
      throw error;
    } finally {
      await tab.context.close();
    }
    assert.deepEqual(tab.problems, [], "the console is not clean");
  });
}

/**
 * Waits until `main` has not been busy for two frames.
 * @param {Page} page
 */
export async function settled(page) {
  await page.evaluate(async (patience) => {
    const deadline = performance.now() + patience;
    for (let calm = 0; calm < 2; ) {
      await new Promise(requestAnimationFrame);
      const main = document.querySelector("main");
      calm = main && main.getAttribute("aria-busy") !== "true" ? calm + 1 : 0;
      if (performance.now() > deadline) throw new Error(`Still busy at ${location.href}`);
    }
  }, PATIENCE_MS);
}

/**
 * Moves the first slider of this name as a drag and release would, and waits for the result.
 * @param {Page} page
 * @param {string} name
 * @param {number | string} value
 */
export async function setSlider(page, name, value) {
  await page.$eval(
    `input[type=range][name="${name}"]`,
    (/** @type {HTMLInputElement} */ slider, value) => {
      slider.value = value;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      slider.dispatchEvent(new Event("change", { bubbles: true }));
    },
    String(value),
  );
  await settled(page);
}

/**
 * Each visible plot as a data URL, once it is at rest, to tell whether a picture has changed.
 * @param {Page} page
 */
export async function pictures(page) {
  await page.waitForFunction(() => !document.querySelector("figure[aria-busy=true]"));
  return page.$$eval("figure canvas", (/** @type {HTMLCanvasElement[]} */ canvases) =>
    canvases.filter((canvas) => canvas.checkVisibility()).map((canvas) => canvas.toDataURL()),
  );
}

/**
 * What axe-core finds on the page, one line for each element.
 * @param {Page} page
 */
export async function accessibilityFaults(page) {
  await page.evaluate(readFileSync(join(root, "node_modules/axe-core/axe.min.js"), "utf8"));
  /** @type {import("axe-core").AxeResults} */
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`),
  );
}
