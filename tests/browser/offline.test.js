// After one visit the site works with no server, and it still picks up a new release.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { serve } from "../../bin/server.js";
import { writeServiceWorker } from "../../scripts/lib/release.js";
import { root } from "../../scripts/lib/shell.js";
import { VIEW_IDS } from "../../www/state/state.ts";
import {
  launchChromium,
  newTab,
  pictures,
  SUB_PATH,
  setSlider,
  settled,
} from "../support/browser.js";
import { temporaryProject } from "../support/project.js";
import { faults, showView } from "../support/views.js";

function publish(site, title) {
  cpSync(join(root, "dist"), site, { recursive: true });
  const index = join(site, "index.html");
  const mark = `<meta name="release" content="${title}"></head>`;
  writeFileSync(index, readFileSync(index, "utf8").replace("</head>", mark));
  writeServiceWorker(site);
}

/** Loads the page, and waits until the release that it got is stored. */
async function visit(page, url) {
  await page.goto("about:blank");
  await page.goto(url);
  await page.evaluate(() => globalThis.isStored);
  await settled(page);
}

const releaseShown = (page) => page.getAttribute("meta[name=release]", "content");

test("the site works offline after one visit, and takes up each new release", async (t) => {
  const site = temporaryProject();
  publish(site, "first");
  let server = await serve(site, { base: SUB_PATH });
  const { url } = server;
  const browser = await launchChromium();
  t.after(() => Promise.all([browser.close(), server.close()]));
  const { page, problems } = await newTab(browser, url);
  await page.addInitScript(() => {
    globalThis.isStored = new Promise((resolve) =>
      navigator.serviceWorker?.addEventListener("controllerchange", () => resolve()),
    );
  });

  await visit(page, url);
  await page.evaluate(() => caches.open("another site on this origin").then(() => undefined));
  await server.close();
  await page.reload();
  await settled(page);
  const before = await pictures(page);
  await setSlider(page, "sigma", 0.7);
  assert.notDeepEqual(await pictures(page), before);
  for (const view of VIEW_IDS) {
    await showView(page, view);
    assert.deepEqual(await faults(page), [], view);
  }
  const readers = readdirSync(join(site, "assets")).find((file) => /^tables.*wasm$/.test(file));
  assert.ok(await page.evaluate(async (file) => (await fetch(`assets/${file}`)).ok, readers));

  server = await serve(site, { base: SUB_PATH, port: Number(new URL(url).port) });
  for (const release of ["second", "third"]) {
    publish(site, release);
    await visit(page, url);
    assert.equal(await releaseShown(page), release);
  }
  await server.close();
  await page.reload();
  await settled(page);
  assert.equal(await releaseShown(page), "third");
  const kept = await page.evaluate(() => caches.keys());
  assert.equal(kept.filter((name) => name.startsWith("lnsum")).length, 2);
  assert.ok(kept.includes("another site on this origin"));
  assert.deepEqual(problems, []);
});
