// The built site in Chromium: how soon a slider's move is seen, and what the first view downloads.

import type { Page } from "playwright-core";
import { launchChromium, newTab, serveSite, settled } from "../tests/support/browser.js";
import { firstViewDownloads } from "../tests/support/downloads.js";
import { median, rounded, table } from "./measure.ts";

const PRESETS = ["test-1", "test-2", "test-3", "test-4", "test-5"];
const FRAME_MS = 1000 / 60;
const MOVES = 24;

/** Each slider, by its name and its place among those of that name. */
const SLIDERS = [
  { label: "K (Hermite)", name: "K", nth: 0 },
  { label: "K (Laguerre)", name: "K", nth: 1 },
  { label: "θ", name: "theta", nth: 0 },
  { label: "μ", name: "mu", nth: 0 },
  { label: "σ", name: "sigma", nth: 0 },
  { label: "ρ", name: "rho", nth: 0 },
];

interface Move {
  /** From the input event to the last stroke on a canvas. */
  drawnMs: number;
  /** From the input event, at the start of a frame, to the frame that shows the new picture. */
  shownMs: number;
}

/** Runs in the page: holds a slider, and moves it a step each time that the plots have followed. */
async function drag(slider: HTMLInputElement, count: number): Promise<Move[]> {
  const { prototype } = CanvasRenderingContext2D;
  const { stroke } = prototype;
  let drawnAt = 0;
  prototype.stroke = new Proxy(stroke, {
    apply(...call) {
      Reflect.apply(...call);
      drawnAt = performance.now();
    },
  });
  const moves: Move[] = [];
  slider.focus();
  slider.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
  await new Promise((resume) => setTimeout(resume, 300));
  await new Promise(requestAnimationFrame);
  while (moves.length < count) {
    const start = performance.now();
    // The track of ρ has no steps.
    if (slider.step === "any") slider.valueAsNumber += 0.01;
    else slider.stepUp();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    // Anything drawn by now is the old result.
    drawnAt = 0;
    while (drawnAt === 0) {
      if (performance.now() > start + 30_000) throw new Error(`${slider.name} drew nothing`);
      await new Promise(requestAnimationFrame);
    }
    moves.push({ drawnMs: drawnAt - start, shownMs: performance.now() - start });
  }
  slider.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
  prototype.stroke = stroke;
  return moves;
}

async function choose(page: Page, preset: string): Promise<void> {
  await page.selectOption("select[name=preset]", preset);
  await settled(page);
}

const locate = (page: Page, { name, nth }: (typeof SLIDERS)[number]) =>
  page.locator(`input[type=range][name=${name}]:visible`).nth(nth);

async function sliderRows(page: Page): Promise<string[][]> {
  const rows = [];
  for (const slider of SLIDERS) {
    const byPreset: Move[][] = [];
    for (const preset of PRESETS) {
      await choose(page, preset);
      byPreset.push(await locate(page, slider).evaluate(drag, MOVES));
    }
    const frames = byPreset.map((moves) =>
      Math.round(median(moves.map((move) => move.shownMs)) / FRAME_MS),
    );
    const drawn = median(byPreset.flat().map((move) => move.drawnMs));
    rows.push([
      `From a move of ${slider.label} to a new picture, on Tests 1 to 5`,
      `${frames.join(", ")} frames; drawn after ${rounded(drawn)} ms`,
    ]);
  }
  return rows;
}

/** Drags every slider with the mouse along most of its track, at a move a frame. */
async function longTaskRow(page: Page): Promise<string[]> {
  const durations: number[] = [];
  for (const slider of SLIDERS) {
    await choose(page, "test-4");
    const box = await locate(page, slider).boundingBox();
    if (!box) throw new Error(`The slider ${slider.label} is not on show`);
    const tasks = await page.evaluateHandle(() => {
      const seen: number[] = [];
      new PerformanceObserver((list) =>
        seen.push(...list.getEntries().map((task) => task.duration)),
      ).observe({
        type: "longtask",
      });
      return seen;
    });
    const y = box.y + box.height / 2;
    await page.mouse.move(box.x + 0.3 * box.width, y);
    await page.mouse.down();
    await page.mouse.move(box.x + 0.9 * box.width, y, { steps: 120 });
    await page.mouse.up();
    await settled(page);
    durations.push(...(await tasks.jsonValue()));
  }
  const longest = durations.length > 0 ? `, the longest ${rounded(Math.max(...durations))} ms` : "";
  return [
    "Main-thread tasks over 50 ms, in a drag of each of those sliders on Test 4",
    `${durations.length}${longest}`,
  ];
}

export async function page(): Promise<string> {
  const [browser, site] = await Promise.all([launchChromium(), serveSite()]);
  try {
    const downloads = await firstViewDownloads(browser, site.url);
    const kB = (pattern: RegExp) =>
      downloads.reduce((sum, { file, bytes }) => sum + (pattern.test(file) ? bytes : 0), 0) / 1000;
    const parts = `the engine's starter ${rounded(kB(/engine.*wasm/))}, plots ${rounded(kB(/plots.*wasm/))}`;
    const downloadRow = [
      "Everything that the first view downloads, gzipped",
      `${rounded(kB(/^/))} kB (${parts})`,
    ];
    const tab = await newTab(browser, site.url, { serviceWorkers: "block" });
    await tab.page.goto(site.url);
    await settled(tab.page);
    const rows = [...(await sliderRows(tab.page)), await longTaskRow(tab.page), downloadRow];
    return table(["Work", `Chromium ${browser.version().split(".")[0]}`], rows);
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}
