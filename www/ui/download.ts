import { h } from "./dom.ts";

export type Cell = string | number | null;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return cell !== null && Number.isFinite(cell) ? String(cell) : "";
  if (/^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(cell)) return cell;
  // A spreadsheet would run text that starts like a formula.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
}

export function downloadCsv(name: string, rows: readonly (readonly Cell[])[]): void {
  const text = toCsv(rows);
  // Without the mark, Excel takes UTF-8 for the system's own encoding.
  const mark = /\P{ASCII}/u.test(text) ? "\ufeff" : "";
  download(`${name}.csv`, new Blob([mark, text], { type: "text/csv" }));
}
