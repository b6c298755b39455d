// A worker that dies is replaced, and the page keeps its state.

import assert from "node:assert/strict";
import { browserTest, setSlider } from "../support/browser.js";

const errorsTable = (page) => page.locator("main table").first().innerText();

const DEATHS = {
  "stops without a word": () => void setTimeout(() => self.close()),
  throws: () =>
    void setTimeout(() => {
      throw new Error("a planted fault");
    }),
  "stops as its next job arrives": () => {
    self.postMessage = () => self.close();
  },
};

for (const [manner, die] of Object.entries(DEATHS)) {
  browserTest(
    `the page carries on when each worker ${manner}`,
    async ({ page, open, problems }) => {
      await open();
      await setSlider(page, "K", 9);
      await setSlider(page, "sigma", 0.8);
      const expected = await errorsTable(page);
      await setSlider(page, "sigma", 0.6);
      assert.notEqual(await errorsTable(page), expected);

      const doomed = page.workers();
      assert.ok(doomed.length > 0);
      await Promise.all(doomed.map((worker) => worker.evaluate(die)));
      await setSlider(page, "sigma", 0.8);

      assert.equal(await errorsTable(page), expected);
      assert.equal(await page.inputValue("input[type=range][name=K]"), "9");
      assert.ok(page.workers().some((worker) => !doomed.includes(worker)));
      problems.splice(0, Infinity, ...problems.filter((problem) => !problem.includes("planted")));
    },
  );
}
