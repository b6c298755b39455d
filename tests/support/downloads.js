// What the first view costs to download.

import { gzipSync } from "node:zlib";
import { newTab, settled } from "./browser.js";

export const FIRST_VIEW_BUDGET = 850_000;

/**
 * Each file that the page and its workers ask for until the first view is complete, with its
 * gzipped size in bytes.
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 */
export async function firstViewDownloads(browser, url) {
  const { context, page } = await newTab(browser, url, { serviceWorkers: "block" });
  // A headless browser asks for no icon.
  const addresses = new Set([`${url}icon.svg`]);
  context.on("request", (request) => addresses.add(request.url()));
  await page.goto(url);
  await settled(page);
  await context.close();
  return Promise.all(
    [...addresses].map(async (address) => ({
      file: address.slice(url.length),
      bytes: gzipSync(await (await fetch(address)).arrayBuffer()).length,
    })),
  );
}
