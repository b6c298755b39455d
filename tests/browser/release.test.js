// What the built site promises its hosts and visitors: a small first view, and only its own files.

import assert from "node:assert/strict";
import { browserTest, serveSite } from "../support/browser.js";
import { FIRST_VIEW_BUDGET, firstViewDownloads } from "../support/downloads.js";

browserTest("the first view downloads at most 850 kB, gzipped", async ({ context, url }) => {
  const downloads = await firstViewDownloads(context.browser(), url);
  const listing = downloads.map(({ file, bytes }) => `${bytes} ${file}`).join("\n");
  assert.match(listing, /engine.*\.wasm/);
  assert.match(listing, /compute.*\.js/, "the workers' requests were not seen");
  assert.doesNotMatch(listing, /tables.*\.wasm/);
  const total = downloads.reduce((sum, { bytes }) => sum + bytes, 0);
  assert.ok(total <= FIRST_VIEW_BUDGET, `${total} bytes in all:\n${listing}`);
});

browserTest("the policy allows only the site's own files", async ({ page, open, problems }) => {
  await open();
  assert.deepEqual(problems, []);
  const otherSite = await serveSite();
  try {
    const refused = await page.evaluate((other) => {
      const add = (tag, properties) =>
        document.body.append(Object.assign(document.createElement(tag), properties));
      const directives = new Set();
      return new Promise((resolve) => {
        document.addEventListener("securitypolicyviolation", (event) => {
          directives.add(event.effectiveDirective);
          if (directives.size === 4) resolve([...directives].sort());
        });
        setTimeout(() => resolve([...directives].sort()), 10_000);
        add("script", { textContent: "document.title = 'inline'" });
        add("style", { textContent: "main { display: none }" });
        add("img", { src: `${other}icon.svg` });
        fetch(other).catch(() => {});
      });
    }, otherSite.url);
    assert.deepEqual(refused, ["connect-src", "img-src", "script-src-elem", "style-src-elem"]);
  } finally {
    await otherSite.close();
  }
  // The browser reports each refusal in the console.
  await page.close();
  problems.length = 0;
});

browserTest(
  "one engine serves every model, and no worker is started again for it",
  { serviceWorkers: "block" },
  async ({ context, page, open }) => {
    const engines = [];
    context.on("request", (request) => {
      if (/engine.*\.wasm/.test(request.url())) engines.push(request.url());
    });
    await open();
    const workers = page.workers();
    await open("#view=compare&model=(n:5,mu:0,sigma:1,rho:-0.2)&v=3");
    assert.equal(engines.length, 1);
    assert.ok(workers.every((worker) => page.workers().includes(worker)));
  },
);
