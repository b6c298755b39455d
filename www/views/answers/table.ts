// The sentence and the table of answers, for the page and for the report.

import { type Child, h } from "../../ui/dom.ts";
import { withPowers } from "../../ui/powers.ts";
import type { TableCell } from "../../ui/table.ts";
import type { Result } from "./compute.ts";
import { FIT_PENS, NOW } from "./pens.ts";
import type { RowWords } from "./rows.ts";

/** The answer stands out, and what it is compared with stands back. */
export function sentenceParts({ sentence: [start, value, end, aside] }: Result): Child[] {
  return [
    ...withPowers(start),
    h("strong", {}, ...withPowers(value)),
    ...withPowers(end),
    h("span", { class: "answer-aside" }, ...withPowers(aside)),
  ];
}

/** The errors are always the third column, which the page can hide and a CSV file keeps. */
export function answerHeadings({ fits, baseline }: Result): string[] {
  const exact = baseline === undefined ? ["Exact", "Error"] : [NOW, "Error", baseline, "Change"];
  return ["Quantity", ...exact, ...fits.map((fit) => FIT_PENS[fit].label)];
}

/** `heading` gives what stands at the start of a row. */
export function answerRows({ rows }: Result, heading: (row: RowWords) => Child): TableCell[][] {
  return rows.map((row) => {
    const { exact, error, before, change, fits } = row;
    return [
      { show: heading(row), value: row.label.value },
      { ...exact, show: h("data", { value: exact.value ?? "" }, ...withPowers(exact.show)) },
      error,
      ...(before && change ? [before, change] : []),
      ...fits.map(({ show, value, miss }) => ({
        show: [show, miss && h("small", { class: "fit-miss" }, ` (${miss})`)],
        value,
      })),
    ];
  });
}
