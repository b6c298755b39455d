import { button, type Child, fill, h } from "./dom.ts";
import { type Cell, downloadCsv } from "./download.ts";
import { formatNumber } from "./format.ts";

/** A plain value, or what to show together with the value that a CSV file gets. */
export type TableCell = Cell | { show: Child | Child[]; value: Cell };

const isPlain = (cell: TableCell): cell is Cell => typeof cell !== "object" || cell === null;

function shown(cell: TableCell): Child[] {
  if (!isPlain(cell)) return [cell.show].flat();
  return [typeof cell === "number" ? formatNumber(cell, 6) : (cell ?? "–")];
}

export interface Table {
  element: HTMLElement;
  /** The first cell of each row is its heading. */
  show(headings: string[], rows: TableCell[][]): void;
}

/** A table of results under a title, with a button that saves it as `<id>.csv`. */
export function createTable({ id, title }: { id: string; title: string }): Table {
  let values: Cell[][] = [];
  const head = h("tr");
  const body = h("tbody");
  const save = button("CSV", () => downloadCsv(id, values), {
    class: "quiet",
    "aria-label": `Save as CSV: ${title}`,
  });
  const table = h("table", { id, "aria-label": title }, h("thead", {}, head), body);
  return {
    element: h(
      "div",
      { class: "table" },
      h("div", { class: "caption" }, h("h2", {}, title), save),
      h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": title }, table),
    ),
    show(headings, rows) {
      values = [
        headings,
        ...rows.map((row) => row.map((cell) => (isPlain(cell) ? cell : cell.value))),
      ];
      fill(head, ...headings.map((heading) => h("th", { scope: "col" }, heading)));
      const tableRow = ([first, ...rest]: TableCell[]) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, ...shown(first)),
          ...rest.map((cell) => h("td", {}, ...shown(cell))),
        );
      fill(body, ...rows.map(tableRow));
    },
  };
}
