// Visiting the views, and looking for what must never be on show. It works in Firefox too.

import { settled } from "./browser.js";

export async function showView(page, view) {
  await page.$eval(`header nav a[href*="view=${view}"]`, (link) => link.click());
  await settled(page);
}

function inspect() {
  const main = document.querySelector("main");
  const shown = (selector) =>
    [...main.querySelectorAll(selector)].filter((element) => element.checkVisibility());

  /** Whether anything stronger than a grid line is drawn away from the axes' labels. */
  function hasInk(canvas) {
    const { width, height } = canvas;
    const region = [80, 10, width - 90, height - 55];
    const { data } = canvas.getContext("2d").getImageData(...region);
    let inked = 0;
    for (let i = 0; i < data.length; i += 4) {
      const darkest = Math.min(data[i], data[i + 1], data[i + 2]);
      if ((255 - darkest) * data[i + 3] > 80 * 255) inked++;
    }
    return inked >= 20;
  }

  const textOf = (elements) =>
    elements
      .map((element) => element.textContent)
      .join(" ")
      .trim();
  const words = shown("*").flatMap((element) =>
    [...element.childNodes].filter((node) => node instanceof Text).map((node) => node.data),
  );
  const labels = shown("[aria-label], [aria-valuetext]").map(
    (element) => `${element.ariaLabel ?? ""} ${element.ariaValueText ?? ""}`,
  );
  return {
    text: [...words, ...labels].join("\n"),
    failure: textOf(shown(".status .problem")),
    notes: textOf(shown(".problem, .notes")),
    blank: shown("figure canvas")
      .filter((canvas) => !hasInk(canvas))
      .map((canvas) => ({
        id: canvas.closest("figure").id,
        claimsCurves: !/It shows: \.$|^An empty plot$/.test(canvas.ariaLabel),
        reason: canvas.closest("figure").querySelector(".blank")?.textContent,
      })),
    curves: shown("figure:has(> .reading), .legend").flatMap((holder) =>
      [...holder.querySelectorAll(".legend button")].map((entry) => entry.textContent),
    ),
  };
}

/** What a fault looks like when it reaches the page's text. */
const LEAKS =
  /.*(\bNaN\b|\bundefined\b|\[object |unreachable|panicked|could not (finish|start|be shown|be loaded)|keeps stopping|is not a function|Cannot read).*/gi;

/** The names in the page's legends, and of curves that are labelled where they run. */
export async function curvesShown(page) {
  return (await page.evaluate(inspect)).curves;
}

/**
 * Everything wrong with the page, in the light theme: leaked faults, blank plots, and
 * `expectedCurves` that are missing. A failure of the whole view explains the last two, and a note
 * explains a missing curve. But no note excuses a blank plot that claims to show a curve.
 */
export async function faults(page, expectedCurves = []) {
  const { text, failure, notes, blank, curves } = await page.evaluate(inspect);
  const leaks = text.match(LEAKS) ?? [];
  if (failure) return leaks;
  const blanks = blank.filter(({ claimsCurves, reason }) => !reason && (claimsCurves || !notes));
  const missing = expectedCurves.filter((name) => !curves.includes(name));
  // A curve's name may hold a value that has changed, so as many curves as before will do.
  const areMissing = curves.length < expectedCurves.length && !notes;
  return [
    ...leaks,
    ...blanks.map(({ id }) => `the plot ${id} is blank`),
    ...(areMissing ? [`curves are missing: ${missing}`] : []),
  ];
}
