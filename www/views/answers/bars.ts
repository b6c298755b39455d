// The terms' contributions as a table of named bars.

import { h } from "../../ui/dom.ts";
import type { TableCell } from "../../ui/table.ts";
import type { PartWords } from "./contributions.ts";

export const BAR_HEADINGS = ["Term", "Share", "Contribution", "Error"];

/** The bars start from one zero, so that a term which offsets the others points the other way. */
export function barRows(parts: PartWords[]): TableCell[][] {
  const least = Math.min(0, ...parts.map(({ length }) => length));
  const span = Math.max(0, ...parts.map(({ length }) => length)) - least || 1;
  const percent = (length: number) => `${((100 * length) / span).toFixed(1)}%`;
  return parts.map(({ name, length, share, amount, error }) => {
    const bar = h("span", { class: length < 0 ? "part-bar against" : "part-bar" });
    bar.style.marginLeft = percent(Math.min(0, length) - least);
    bar.style.width = percent(Math.abs(length));
    const track = h("span", {}, bar);
    const shown = h("span", { class: "part" }, track, h("span", {}, share.show));
    return [
      { show: h("span", { class: "long-name", title: name }, name), value: name },
      { show: shown, value: share.value },
      amount,
      error,
    ];
  });
}
