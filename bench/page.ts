// The built site in Chromium: how soon a slider's move is seen, and what the first view downloads.

import type { Browser, Page } from "playwright-core";
import { launchChromium, newTab, serveSite, settled } from "../tests/support/browser.js";
import { firstViewDownloads } from "../tests/support/downloads.js";
import { median, rounded, table } from "./measure.ts";
import { MEGABITS_PER_SECOND, ROUND_TRIP_MS, slowLinkTo } from "./slow-link.ts";

const PRESETS = ["test-1", "test-2", "test-3", "test-4", "test-5"];
const FRAME_MS = 1000 / 60;
const MOVES = 24;
const VISITS = 5;

const named = (name: string) => `input[type=range][name=${name}]`;

/** Each slider, by a selector and its place among the visible elements that match it. */
const SLIDERS = [
  { label: "K (Hermite)", selector: named("K"), nth: 0 },
  { label: "K (Laguerre)", selector: named("K"), nth: 1 },
  { label: "θ", selector: named("theta"), nth: 0 },
  { label: "μ", selector: named("mu"), nth: 0 },
  { label: "σ", selector: named("sigma"), nth: 0 },
  { label: "ρ", selector: named("rho"), nth: 0 },
  { label: "an entry of Σ", selector: '[role=slider][data-row="1"][data-column="0"]', nth: 0 },
];

interface Move {
  /** From the input event to the last stroke of the density's figure. */
  drawnMs: number;
  /** From the input event, at the start of a frame, to the frame that shows the new picture. */
  shownMs: number;
}

/** Runs in the page: holds a slider, and moves it a step each time that the plots have followed. */
async function drag(slider: HTMLElement, count: number): Promise<Move[]> {
  const { prototype } = CanvasRenderingContext2D;
  const { stroke } = prototype;
  let drawnAt = 0;
  prototype.stroke = new Proxy(stroke, {
    apply(...call) {
      Reflect.apply(...call);
      // The joint law is drawn sooner, on the main thread.
      if ((call[1] as CanvasRenderingContext2D).canvas.closest("#density"))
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
    if (slider instanceof HTMLInputElement) {
      // The track of ρ has no steps.
      if (slider.step === "any") slider.valueAsNumber += 0.01;
      else slider.stepUp();
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    } else {
      // An entry of Σ goes up and down, since it would soon stop at the edge of the possible.
      const key = moves.length % 8 < 4 ? "ArrowUp" : "ArrowDown";
      slider.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    }
    // Anything drawn by now is the old result.
    drawnAt = 0;
    while (drawnAt === 0) {
      if (performance.now() > start + 30_000) throw new Error("A slider drew nothing");
      await new Promise(requestAnimationFrame);
    }
    moves.push({ drawnMs: drawnAt - start, shownMs: performance.now() - start });
  }
  slider.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
  slider.blur();
  prototype.stroke = stroke;
  return moves;
}

async function choose(page: Page, preset: string): Promise<void> {
  await page.selectOption("select[name=preset]", preset);
  await settled(page);
}

const locate = (page: Page, { selector, nth }: (typeof SLIDERS)[number]) =>
  page.locator(`${selector}:visible`).nth(nth);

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

/** The median time from asking for the page, with nothing cached, to its first figure. */
async function firstFigureRow(browser: Browser, url: string): Promise<string[]> {
  const link = await slowLinkTo(url);
  const seconds: number[] = [];
  // The first visit only has the files compressed.
  for (let visit = 0; visit <= VISITS; visit++) {
    const { context, page } = await newTab(browser, link.url, { serviceWorkers: "block" });
    await page.goto(link.url, { waitUntil: "commit" });
    const shownAt = await page.waitForFunction(
      () =>
        document.querySelector('figure canvas[role=img]:not([aria-label="An empty plot"])') &&
        performance.now(),
    );
    if (visit > 0) seconds.push(Number(await shownAt.jsonValue()) / 1000);
    await context.close();
  }
  link.close();
  return [
    `From a first visit to the first figure, at ${MEGABITS_PER_SECOND} Mbit/s with a round trip of ${ROUND_TRIP_MS} ms`,
    `${rounded(median(seconds))} s`,
  ];
}

export async function page(): Promise<string> {
  const [browser, site] = await Promise.all([launchChromium(), serveSite()]);
  try {
    const downloads = await firstViewDownloads(browser, site.url);
    const kB = (pattern: RegExp) =>
      downloads.reduce((sum, { file, bytes }) => sum + (pattern.test(file) ? bytes : 0), 0) / 1000;
    const parts = `the engine ${rounded(kB(/engine.*wasm/))}, plots ${rounded(kB(/plots.*wasm/))}`;
    const downloadRow = [
      "Everything that the first view downloads, gzipped",
      `${rounded(kB(/^/))} kB (${parts})`,
    ];
    const tab = await newTab(browser, site.url, { serviceWorkers: "block" });
    await tab.page.goto(site.url);
    await settled(tab.page);
    const rows = [...(await sliderRows(tab.page)), await longTaskRow(tab.page), downloadRow];
    await tab.context.close();
    rows.push(await firstFigureRow(browser, site.url));
    return table(["Work", `Chromium ${browser.version().split(".")[0]}`], rows);
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}
