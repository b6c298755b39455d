import assert from "node:assert/strict";
import { browserTest, setSlider, settled } from "../support/browser.js";
import { choosePreset, l2Errors, press } from "../support/explorer.js";

/** Keeps, in `jobs`, what the page asks of its workers. */
const recordJobs = (page) =>
  page.addInitScript(() => {
    globalThis.jobs = [];
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (request) {
      if (request.job) jobs.push({ quick: request.job.quick, modelId: request.job.modelId });
      postMessage.call(this, request);
    };
  });

browserTest("Back and Forward step through the changes", async ({ page, open }) => {
  await open();
  const tables = [await l2Errors(page)];
  for (const order of [3, 5]) {
    await setSlider(page, "K", order);
    tables.push(await l2Errors(page));
  }
  for (const [move, index] of [
    ["goBack", 1],
    ["goBack", 0],
    ["goForward", 1],
  ]) {
    await page[move]();
    await settled(page);
    assert.deepEqual(await l2Errors(page), tables[index]);
  }
});

browserTest("a link that cannot be read says why", async ({ page, open }) => {
  const links = {
    "#view=compare&model=(n:4,mu:0,sigma:1)": /cut short/,
    "#view=compare&model=(n:4,mu:0,sigma:1)&v=99": /later release/,
    "#view=~%3Cb%3Ex%3C%2Fb%3E&model=(mu:0)&v=1": /<b>x<\/b>/,
    "#too-large-for-a-link": /saved file/,
  };
  for (const [link, reason] of Object.entries(links)) {
    await open(link);
    assert.match(await page.textContent(".status"), /This link cannot be read/);
    assert.match(await page.textContent(".status"), reason);
    assert.ok(page.url().endsWith(link));
  }
});

browserTest(
  "the newest slider position wins, and main is busy until it is shown",
  async ({ page, open }) => {
    await open();
    await setSlider(page, "sigma", 0.6);
    const expected = await l2Errors(page);
    const wasBusy = await page.$eval("input[name=sigma]", async (slider) => {
      for (const value of [1.5, 0.3, 2, 0.9, 0.6]) {
        await new Promise(requestAnimationFrame);
        slider.value = value;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
      }
      return document.querySelector("main").ariaBusy;
    });
    assert.equal(wasBusy, "true");
    await settled(page);
    assert.deepEqual(await l2Errors(page), expected);
  },
);

browserTest(
  "a new model gets a quick pass first, while K and θ reuse the refined one",
  async ({ page, open }) => {
    await recordJobs(page);
    await open();
    await setSlider(page, "K", 5);
    await setSlider(page, "theta", 2);
    await setSlider(page, "mu", 1);
    const passes = await page.evaluate(() =>
      jobs.map(({ quick, modelId }) => `${quick ? "quick" : "fine"} ${modelId}`),
    );
    assert.deepEqual(passes, ["quick 1", "fine 1", "fine 1", "fine 1", "quick 2", "fine 2"]);
  },
);

browserTest(
  "work that never ends shows progress, and is abandoned when the slider moves on",
  async ({ page, open }) => {
    await open();
    const before = await l2Errors(page);
    for (const worker of page.workers()) {
      await worker.evaluate(() =>
        addEventListener("message", ({ data }) => {
          while (data.job?.state.model.mu === 1);
        }),
      );
    }
    await page.locator("input[name=mu]").fill("1");
    await page.getByRole("progressbar").waitFor();
    assert.match(await page.textContent(".status"), /numbers are not final/);
    await setSlider(page, "mu", 0);
    assert.deepEqual(await l2Errors(page), before);
    assert.equal(await page.isVisible(".working"), false);
  },
);

for (const missing of ["WebAssembly", "Worker"]) {
  browserTest(`without ${missing}, the page says so`, async ({ page, open }) => {
    await page.addInitScript((name) => delete globalThis[name], missing);
    await open();
    assert.match(
      await page.locator("[role=alert]:not(:empty)").textContent(),
      new RegExp(`could not start.*${missing}`),
    );
  });
}

browserTest("the play button sweeps K up from 0, and can be paused", async ({ page, open }) => {
  await page.clock.install();
  await open();
  await choosePreset(page, "figure-1.1");
  const order = async () => Number(await page.locator("input[name=K]").first().inputValue());
  await page.clock.pauseAt(Date.now() + 3_600_000);
  await page.getByRole("button", { name: "Play: sweep the Hermite order K" }).click();
  assert.equal(await order(), 0);
  await page.clock.runFor(900);
  assert.equal(await order(), 3);
  await page.getByRole("button", { name: /^Pause/ }).click();
  await page.clock.runFor(900);
  assert.equal(await order(), 3);
  assert.match(page.url(), /hermiteOrder:3[,)]/);
});

browserTest(
  "under reduced motion the play button takes one step",
  { reducedMotion: "reduce" },
  async ({ page, open }) => {
    await open();
    const order = async () => Number(await page.locator("input[name=K]").first().inputValue());
    const before = await order();
    await press(page, "Raise the Hermite order K by one");
    assert.equal(await order(), before + 1);
    assert.equal(await page.getByRole("button", { name: /^Pause/ }).count(), 0);
  },
);

browserTest(
  "on a laptop the controls, both plots and the table fit without scrolling",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "test-1");
    const overflows = await page.$$eval("html, .panel, .stage", (parts) =>
      parts.map((part) => part.scrollHeight - part.clientHeight),
    );
    assert.deepEqual(overflows, [0, 0, 0]);
  },
);

browserTest(
  "presentation mode enlarges the type, and embed mode puts the navigation away",
  async ({ page, open }) => {
    await open();
    const size = () =>
      page.$eval(".plot", (plot) => Number.parseFloat(getComputedStyle(plot).fontSize));
    const usual = await size();
    await press(page, "Presentation mode");
    assert.ok((await size()) > 1.25 * usual);
    await open("#view=compare&model=(n:2,mu:0,sigma:1)&display=(embed:true)&v=1");
    assert.equal(await page.getByRole("navigation").count(), 0);
    assert.match(
      await page.getByRole("link", { name: "Open the full explorer" }).getAttribute("href"),
      /^(?!.*embed).*n:2/,
    );
  },
);
