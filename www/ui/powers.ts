// Powers of ten as people write them: 1.4e-7 is shown as 1.4 × 10⁻⁷.

import { type Child, h } from "./dom.ts";

const EXPONENT = /(?<=\b\d(?:\.\d+)?)e(-?\d+)\b/;

function power(exponent: string): HTMLElement {
  const sign = exponent.startsWith("-") ? "-" : "";
  const digits = h("sup", { class: sign && "negative" }, exponent.slice(sign.length));
  return h("span", { class: "power" }, h("span", {}, `e${sign}`), digits);
}

/**
 * Text with its exponents raised. Only its look changes, so a number that is copied from the page
 * can still be pasted into a spreadsheet or a program.
 */
export function withPowers(text: string): Child[] {
  // Splitting leaves the exponents at the odd places.
  return text.split(EXPONENT).map((part, place) => (place % 2 === 0 ? part : power(part)));
}

const raised = (exponent: string) =>
  exponent.replace("-", "⁻").replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);

/** The same for a label inside a plot, which has no markup. Minus signs match those of the ticks. */
export function typeset(text: string): string {
  const parts = text.split(EXPONENT);
  const written = parts.map((part, place) => (place % 2 === 0 ? part : `×10${raised(part)}`));
  return written.join("").replace(/-(?=\d)/g, "−");
}
