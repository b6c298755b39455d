import { formatNumber } from "../state/text.ts";
import { button, type Child, fill, h } from "./dom.ts";
import { type Cell, downloadCsv } from "./download.ts";
import { withPowers } from "./powers.ts";

/** A plain value, or what to show together with the value that a CSV file gets. */
export type TableCell = Cell | { show: Child | Child[]; value: Cell };

const isPlain = (cell: TableCell): cell is Cell => typeof cell !== "object" || cell === null;

function shown(cell: TableCell): Child[] {
  if (!isPlain(cell)) return [cell.show].flat();
  return [typeof cell === "number" ? formatNumber(cell, 6) : (cell ?? "–")];
}

const typeset = (part: Child) => (typeof part === "string" ? withPowers(part) : part);

/** Replaces only the cells that differ, which keeps a drag light and a selection alive. */
function patch(section: HTMLTableSectionElement, rows: HTMLTableRowElement[]): void {
  const fits = (row: HTMLTableRowElement, index: number) =>
    row.cells.length === section.rows[index].cells.length;
  if (rows.length !== section.rows.length || !rows.every(fits)) {
    fill(section, ...rows);
    return;
  }
  const old = [...section.rows].flatMap((row) => [...row.cells]);
  for (const [index, cell] of rows.flatMap((row) => [...row.cells]).entries()) {
    if (!cell.isEqualNode(old[index])) old[index].replaceWith(cell);
  }
}

const headRow = (headings: string[]) =>
  h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)));

const bodyRow = ([first, ...rest]: TableCell[]) =>
  h(
    "tr",
    {},
    h("th", { scope: "row" }, ...shown(first)),
    ...rest.map((cell) => h("td", {}, ...shown(cell).flatMap(typeset))),
  );

const scroller = (title: string, table: HTMLElement) =>
  h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": title }, table);

/** A table that never changes, without a title or a button. */
export function plainTable(title: string, headings: string[], rows: TableCell[][]): HTMLElement {
  const parts = [h("thead", {}, headRow(headings)), h("tbody", {}, ...rows.map(bodyRow))];
  return scroller(title, h("table", { "aria-label": title }, ...parts));
}

export interface Table {
  element: HTMLElement;
  /** The first cell of each row is its heading. */
  show(headings: string[], rows: TableCell[][]): void;
}

/** A table of results under a title, with a button that saves it as `<id>.csv`. */
export function createTable({ id, title }: { id: string; title: string }): Table {
  let values: Cell[][] = [];
  const head = h("thead");
  const body = h("tbody");
  const save = button("CSV", () => downloadCsv(id, values), {
    class: "quiet on-demand",
    "aria-label": `Save as CSV: ${title}`,
  });
  const table = h("table", { id, "aria-label": title }, head, body);
  return {
    element: h(
      "div",
      { class: "table" },
      h("div", { class: "caption" }, h("h2", {}, title), save),
      scroller(title, table),
    ),
    show(headings, rows) {
      values = [
        headings,
        ...rows.map((row) => row.map((cell) => (isPlain(cell) ? cell : cell.value))),
      ];
      patch(head, [headRow(headings)]);
      patch(body, rows.map(bodyRow));
    },
  };
}
