// A still copy of what the page shows, for print. Plots are drawn anew, on white.

import { type Sheet, toSvg } from "../../figure/draw.ts";
import { FILE_SHEET } from "../../figure/export.ts";
import { type Figure, figureOf } from "../../figure/figure.ts";
import { type Child, h } from "../../ui/dom.ts";

/** For a plot that has the width of the page, and for two side by side. */
const SHEETS: Record<"whole" | "half", Sheet> = {
  whole: { ...FILE_SHEET, width: 760, height: 300, fontSize: 13 },
  half: { ...FILE_SHEET, width: 400, height: 310, fontSize: 13 },
};

/** What is of no use on paper. */
const CONTROLS = "button, select, canvas, label.check, .field, .slider, .figure-tools, .unseen";

/** Attributes that tie an element to the live page. */
const LIVE_ATTRIBUTES = ["id", "tabindex", "data-focus", "aria-labelledby", "aria-describedby"];

const isShown = (element: Element) => getComputedStyle(element).display !== "none";

function stillCopy(node: Node): Node[] {
  if (!(node instanceof Element)) return [node.cloneNode()];
  if (!isShown(node)) return [];
  // A table's cell may be a button, or a box, that holds a value.
  if (node.matches(":is(th, td) button")) return [new Text(node.textContent)];
  // So may an entry of a list, such as a bar of the tornado.
  if (node.matches(CONTROLS) && !node.matches("li > button")) return [];
  if (node instanceof HTMLInputElement) return [new Text(node.value)];
  const copy = node.cloneNode() as Element;
  for (const name of LIVE_ATTRIBUTES) copy.removeAttribute(name);
  const isSemantic = (name: string) => name === "role" || name.startsWith("aria-");
  if (copy.role !== "img" && !copy.ariaHidden)
    for (const name of copy.getAttributeNames().filter(isSemantic)) copy.removeAttribute(name);
  if (copy instanceof HTMLButtonElement) copy.disabled = true;
  copy.append(...[...node.childNodes].flatMap(stillCopy));
  return [copy];
}

function pictureOf({ element, surface }: Figure, size: keyof typeof SHEETS): Node[] {
  if (!surface) return [];
  const title = element.querySelector("h2")?.textContent ?? "";
  const source = toSvg(surface.viewport, SHEETS[size], title);
  const image = h("img", {
    src: `data:image/svg+xml,${encodeURIComponent(source)}`,
    alt: element.querySelector("canvas")?.ariaLabel ?? title,
    width: SHEETS[size].width,
    height: SHEETS[size].height,
  });
  return [h("div", { class: `handout-plot ${size}` }, h("b", {}, title), image)];
}

/** The plots on show inside an element, and the largest parts around them that hold no plot. */
function partsIn(element: Element): (Figure | Element)[] {
  if (!isShown(element)) return [];
  const figure = figureOf(element);
  if (figure) return [figure];
  const holdsPlot = [...element.querySelectorAll("figure")].some(figureOf);
  const isLayout = element.matches(".stage, .aside, .when, [data-focus=path]");
  return holdsPlot || isLayout ? [...element.children].flatMap(partsIn) : [element];
}

/** The values of the sliders on show, as in "Terms n: 4; Log spread σ: 1". */
function sliderValues(): string {
  const sliders = [...document.querySelectorAll<HTMLInputElement>(".panel [type=range]")];
  return sliders
    .filter((slider) => slider.checkVisibility() && slider.labels?.length)
    .map((slider) => `${slider.labels?.[0].textContent}: ${slider.ariaValueText ?? slider.value}`)
    .join("; ");
}

/** The matrix Σ, if it is among the controls on show. */
function matrixCopy(): Child {
  const matrix = document.querySelector(".panel .covariance");
  if (!matrix?.checkVisibility()) return null;
  const copy = h("div", { class: "printed-matrix" }, ...[...matrix.childNodes].flatMap(stillCopy));
  // Nothing can be dragged on paper.
  const hint = copy.querySelector(".hint");
  if (hint) hint.textContent = hint.textContent.replace(/ Drag [^.]*\.$/, "");
  return copy;
}

export function snapshot(): HTMLElement {
  const parts = partsIn(document.querySelector(".stage") as HTMLElement);
  const isPlot = (part?: Figure | Element) => part !== undefined && !(part instanceof Element);
  const copies = parts.flatMap((part, index) => {
    if (part instanceof Element) return stillCopy(part);
    const hasNeighbour = isPlot(parts[index - 1]) || isPlot(parts[index + 1]);
    return pictureOf(part, hasNeighbour ? "half" : "whole");
  });
  return h(
    "div",
    { class: "snapshot" },
    ...copies,
    matrixCopy(),
    h("p", { class: "hint" }, sliderValues()),
  );
}
