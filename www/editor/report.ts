// Shows what a reader left out or assumed.

import type { TableReport } from "../lib/tables.ts";
import { formatCount } from "../state/text.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";

const SHOWN_ROWS = 50;

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function reportParts({
  skipped = [],
  skippedCount = 0,
  notes = [],
}: Partial<TableReport>): Child[] {
  const paragraphs = notes.map((note) => h("p", {}, note));
  if (skippedCount === 0) return paragraphs;
  const items = skipped
    .slice(0, SHOWN_ROWS)
    .map(({ line, text, reason }) =>
      h("li", {}, `Line ${line}: ${reason}${text && ` (“${text}”)`}`),
    );
  const rows = skipped.map(({ line, text, reason }) => [line, text, reason]);
  const which =
    skipped.length < skippedCount ? `the first ${formatCount(skipped.length)}` : "all of them";
  const save = () => downloadCsv("rows-left-out", [["line", "text", "reason"], ...rows]);
  const list = h(
    "details",
    { class: "left-out", open: skippedCount <= 5 },
    h("summary", {}, `${counted(skippedCount, "row")} could not be used`),
    h("ul", { tabindex: 0, "aria-label": "Rows that could not be used" }, ...items),
    skippedCount > SHOWN_ROWS && button(`Save ${which} as CSV`, save),
  );
  return [list, ...paragraphs];
}
