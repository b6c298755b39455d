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

  const words = shown("*").flatMap((element) =>
    [...element.childNodes].filter((node) => node instanceof Text).map((node) => node.data),
  );
  const labels = shown("[aria-label], [aria-valuetext]").map(
    (element) => `${element.ariaLabel ?? ""} ${element.ariaValueText ?? ""}`,
  );
  return {
    text: [...words, ...labels].join("\n"),
    explanation: shown(".problem, .notes")
      .map((element) => element.textContent)
      .join(" ")
      .trim(),
    blank: shown("figure canvas")
      .filter((canvas) => !hasInk(canvas))
      .map((canvas) => canvas.closest("figure").id),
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
 * Everything wrong with the page, in the light theme: leaked faults, and, unless the page gives a
 * reason, blank plots and `expectedCurves` that are missing.
 */
export async function faults(page, expectedCurves = []) {
  const { text, explanation, blank, curves } = await page.evaluate(inspect);
  const unexplained = [
    ...blank.map((id) => `the plot ${id} is blank`),
    ...(curves.length < expectedCurves.length
      ? [`curves are missing: ${expectedCurves.filter((name) => !curves.includes(name))}`]
      : []),
  ];
  return [...(text.match(LEAKS) ?? []), ...(explanation ? [] : unexplained)];
}
