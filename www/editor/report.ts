// Says what a reader found, and shows the rows that it left out.

import type { SampleTable, TableReport, TermsTable } from "../lib/tables.ts";
import { formatCount } from "../state/text.ts";
import type { Units } from "../state/units.ts";
import { formatAmount } from "../ui/amounts.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";

const SHOWN_ROWS = 50;

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The sum of a table of terms, as in "3 terms, mean 6.9 million". */
function sumOf({ terms, currency, unit: measure }: TermsTable, mean?: number): string {
  const isInDecibels = terms.every((term) => "muDb" in term);
  const unit = isInDecibels ? "decibels" : currency ? "money" : "plain";
  const amount = (value: number) =>
    formatAmount(value, { unit, currency: currency ?? "" } satisfies Units);
  const today =
    terms.every((term) => "volatility" in term) &&
    terms.reduce((sum, { weight }) => sum + weight, 0);
  const parts = [
    counted(terms.length, "term"),
    today !== false && `worth ${amount(today)} today`,
    mean !== undefined && `mean ${amount(mean)}${measure && unit === "plain" ? ` ${measure}` : ""}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** What was read, in one sentence. `mean` is that of the sum of a table's terms. */
export function outcomeOf(table: object, source: string, mean?: number): string {
  if ("terms" in table) return `Read from ${source}: ${sumOf(table as TermsTable, mean)}.`;
  const { values, column } = table as SampleTable;
  const size = column
    ? `${counted(values.length, "value")} under “${column}”`
    : `a ${values.length} by ${values.length} matrix`;
  return `Read ${size} from ${source}.`;
}

export function leftOutList({ skipped = [], skippedCount = 0 }: Partial<TableReport>): Child {
  if (skippedCount === 0) return null;
  const items = skipped
    .slice(0, SHOWN_ROWS)
    .map(({ line, text, reason }) =>
      h("li", {}, `Line ${line}: ${reason}${text && ` (“${text}”)`}`),
    );
  const rows = skipped.map(({ line, text, reason }) => [line, text, reason]);
  const which =
    skipped.length < skippedCount ? `the first ${formatCount(skipped.length)}` : "all of them";
  const save = () => downloadCsv("rows-left-out", [["line", "text", "reason"], ...rows]);
  return h(
    "details",
    { class: "left-out", open: skippedCount <= 5 },
    h("summary", {}, `${counted(skippedCount, "row")} could not be used`),
    h("ul", { tabindex: 0, "aria-label": "Rows that could not be used" }, ...items),
    skippedCount > SHOWN_ROWS && button(`Save ${which} as CSV`, save),
  );
}
