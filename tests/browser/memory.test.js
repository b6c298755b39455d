// Memory is flat after thousands of slider moves.

import assert from "node:assert/strict";
import { browserTest, settled } from "../support/browser.js";

/** Runs first in the page and in each worker, to see the wasm memories that they make. */
function watchWasm() {
  globalThis.wasmMemories = [];
  for (const name of ["instantiate", "instantiateStreaming"]) {
    const original = WebAssembly[name];
    WebAssembly[name] = async (...args) => {
      const result = await original(...args);
      globalThis.wasmMemories.push((result.instance ?? result).exports.memory);
      return result;
    };
  }
}

/** Runs in the page: drags each slider to and fro, letting go after every 50 moves. */
async function drag(moves) {
  const names = ["mu", "sigma", "rho", "K", "theta"];
  for (let gesture = 0; gesture < moves / 50; gesture++) {
    const slider = document.querySelector(
      `input[type=range][name=${names[gesture % names.length]}]`,
    );
    const start = slider.valueAsNumber;
    slider.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    for (let move = 1; move <= 50; move++) {
      slider.value = start + (slider.max - start) * 0.5 * Math.random() * (move < 50);
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
    }
    slider.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
  }
}

const MB = 1e6;

browserTest("memory is flat after 2,000 moves", { serviceWorkers: "block" }, async (tab) => {
  const { page, context, open } = tab;
  await page.addInitScript(watchWasm);
  await context.route(/\/assets\/worker-[^/]*\.js$/, async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `(${watchWasm})();${await response.text()}` });
  });
  const devtools = await context.newCDPSession(page);
  await devtools.send("Performance.enable");
  await open();

  async function afterMoves(moves) {
    await page.evaluate(drag, moves);
    await settled(page);
    await devtools.send("HeapProfiler.collectGarbage");
    const { metrics } = await devtools.send("Performance.getMetrics");
    const wasmBytes = (thread) =>
      thread.evaluate(() =>
        globalThis.wasmMemories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0),
      );
    return {
      ...Object.fromEntries(metrics.map(({ name, value }) => [name, value])),
      plots: await wasmBytes(page),
      engine: Math.max(...(await Promise.all(page.workers().map(wasmBytes)))),
      workers: page.workers().length,
    };
  }

  const early = await afterMoves(500);
  const late = await afterMoves(2000);
  assert.ok(early.plots > 0 && early.engine > 0, "the wasm memories were not seen");
  const slack = {
    JSHeapUsedSize: MB,
    plots: MB,
    engine: 8 * MB,
    Nodes: 50,
    JSEventListeners: 20,
    workers: 0,
  };
  for (const [name, allowed] of Object.entries(slack)) {
    assert.ok(
      late[name] <= early[name] + allowed,
      `${name} grew from ${early[name]} to ${late[name]}`,
    );
  }
});
