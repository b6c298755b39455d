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
