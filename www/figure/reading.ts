import { h } from "../ui/dom.ts";
import type { Figure } from "./figure.ts";

/** Adds a sentence that reads a figure aloud, between its title and its plot. */
export function readingUnderTitle(figure: Figure, text = ""): HTMLElement {
  const reading = h("p", { class: "reading" }, text);
  figure.element.firstElementChild?.after(reading);
  return reading;
}
