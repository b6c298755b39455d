// The page within the limits of browsers, and on hosts that frame it or isolate it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { serve } from "../../bin/server.js";
import { root } from "../../scripts/lib/shell.js";
import { readLink, TOO_LARGE } from "../../www/state/link.ts";
import { browserTest, setSlider, settled } from "../support/browser.js";
import { drop, openDialog } from "../support/editor.js";
import { l2Errors, saved } from "../support/explorer.js";
import { temporaryProject } from "../support/project.js";

async function savedModel(page) {
  const { model } = JSON.parse(await saved(await openDialog(page, "Share"), "Save everything"));
  await page.keyboard.press("Escape");
  return model;
}

browserTest(
  "a large state stays out of the history, and survives Back and a reload",
  async ({ page, open }) => {
    const size = 180;
    const corr = Array.from({ length: size }, (_, i) =>
      Array.from({ length: size }, (_, j) => (i === j ? 1 : 0.25)),
    );
    const model = { mu: 0, sigma: 0.2, corr };
    await open();
    const file = JSON.stringify({ format: "lnsum", v: 2, view: "answers", model });
    await drop(await openDialog(page, "Share"), "work.json", file);
    await setSlider(page, "mu", 1);
    await setSlider(page, "mu", 2);
    assert.equal(new URL(page.url()).hash, TOO_LARGE);
    assert.ok(await page.evaluate(() => JSON.stringify(history.state).length < 100));

    for (const [move, mu] of [
      ["goBack", 1],
      ["reload", 1],
      ["goBack", 0],
    ]) {
      await page[move]();
      await page.waitForFunction(
        (mu) => document.querySelector("[name=mu]")?.value === `${mu}`,
        mu,
      );
      await settled(page);
    }
    assert.deepEqual(await savedModel(page), model);
  },
);

browserTest("the page works on when the history refuses an entry", async ({ page, open }) => {
  await page.addInitScript(() => {
    history.pushState = () => {
      throw new DOMException("The history is full", "QuotaExceededError");
    };
  });
  await open();
  const before = await l2Errors(page);
  await setSlider(page, "sigma", 0.6);
  assert.notDeepEqual(await l2Errors(page), before);
});

browserTest(
  "in the manual's sandbox, a frame adds nothing to its host's history, and opens the full explorer",
  async ({ page, context, url, origins }) => {
    const manual = readFileSync(join(root, "docs/hosting.md"), "utf8");
    const [sandbox] = manual.match(/sandbox="[^"]+"/);
    const address = `${url}#view=compare&amp;model=(n:2,mu:0,sigma:1)&amp;display=(embed:true)&amp;v=2`;
    const host = await serve(
      temporaryProject({
        "index.html": `<link rel="icon" href="data:,"><iframe src="${address}" ${sandbox} width="1200" height="720"></iframe>`,
      }),
    );
    origins.add(new URL(host.url).origin);
    try {
      await page.goto(host.url);
      const [frame] = page.mainFrame().childFrames();
      await settled(frame);
      const entries = await page.evaluate(() => history.length);
      for (const mu of [0.5, 1]) await setSlider(frame, "mu", mu);
      assert.equal(await page.evaluate(() => history.length), entries);

      const opening = context.waitForEvent("page");
      await frame.getByRole("link", { name: "Open the full explorer" }).click();
      const full = await opening;
      await full.waitForLoadState();
      await settled(full);
      assert.equal(readLink(new URL(full.url()).hash).model.mu, 1);
    } finally {
      await host.close();
    }
  },
);

const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

for (const [when, headers] of Object.entries({ first: ISOLATION, second: {} })) {
  browserTest(
    `the stored site works on a host that isolates it from the ${when} visit on`,
    async ({ page, origins }) => {
      const site = join(root, "dist");
      let host = await serve(site, { headers });
      const { url } = host;
      origins.add(new URL(url).origin);
      try {
        await page.goto(url);
        await page.waitForFunction(() => navigator.serviceWorker.controller);
        const expected = await l2Errors(page);
        await host.close();
        host = await serve(site, { headers: ISOLATION, port: Number(new URL(url).port) });
        const revisit = async () => {
          await page.reload();
          await settled(page);
          assert.deepEqual(await l2Errors(page), expected);
          return page.evaluate(() => crossOriginIsolated);
        };
        assert.ok(await revisit());
        await host.close();
        assert.equal(await revisit(), headers === ISOLATION);
      } finally {
        await host.close();
      }
    },
  );
}
