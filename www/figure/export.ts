// A plot as a table, or as a file for a paper, a slide or a spreadsheet.

import { formatNumber } from "../state/text.ts";
import { openDialog } from "../ui/dialog.ts";
import { button, h } from "../ui/dom.ts";
import { type Cell, download, downloadCsv } from "../ui/download.ts";
import { iconButton } from "../ui/icons.ts";
import { popupMenu } from "../ui/popup.ts";
import { createTable } from "../ui/table.ts";
import { sharedDigits } from "./axes.ts";
import { paint, type Sheet, toSvg, type Viewport } from "./draw.ts";
import { tabulate } from "./values.ts";

export const FILE_SHEET: Sheet = {
  width: 760,
  height: 420,
  fontSize: 14,
  fontFamily: "Helvetica, Arial, sans-serif",
  isDark: false,
  isFile: true,
};

const PNG_PIXEL_RATIO = 3;

/** The table on the page is thinned to about this many rows; the CSV file has them all. */
const TABLE_ROWS = 100;

interface Exported {
  id: string;
  title: string;
  viewport: Viewport;
}

const EXPORTS = {
  "Save as SVG"({ id, title, viewport }: Exported): void {
    download(
      `${id}.svg`,
      new Blob([toSvg(viewport, FILE_SHEET, title)], { type: "image/svg+xml" }),
    );
  },
  "Save as PNG"({ id, viewport }: Exported): void {
    const canvas = h("canvas");
    paint(canvas, viewport, FILE_SHEET, PNG_PIXEL_RATIO);
    canvas.toBlob((image) => image && download(`${id}.png`, image));
  },
  "Save as CSV"({ id, viewport }: Exported): void {
    const { headings, rows } = tabulate(viewport.plot);
    downloadCsv(id, [headings, ...rows]);
  },
  "Show as a table": openTable,
};

/** `current` gives the plot as it is on show, if there is one. */
export function exportMenu(current: () => Exported | undefined): HTMLElement {
  const item = ([label, save]: [string, (plot: Exported) => void]) =>
    button(label, () => {
      const plot = current();
      if (plot) save(plot);
    });
  return popupMenu(
    iconButton("save", "Export", () => {}),
    () => Object.entries(EXPORTS).map(item),
  );
}

function openTable({ id, title, viewport }: Exported): void {
  const { headings, rows } = tabulate(viewport.plot);
  const stride = viewport.plot.heat ? 1 : Math.ceil(rows.length / TABLE_ROWS);
  // A thinned row would take a sparse curve's only value with it.
  const counts = headings.map((_, column) => rows.filter((row) => row[column] !== null).length);
  const kept = rows.filter(
    (row, index) =>
      index % stride === 0 ||
      row.some((cell, column) => cell !== null && counts[column] <= TABLE_ROWS),
  );
  const table = createTable({
    id: `${id}-values`,
    title: `${kept.length} of the ${rows.length} plotted points`,
  });
  const digits = 6 + sharedDigits(viewport.plot.x, viewport.x);
  const heading = (x: Cell) =>
    typeof x === "number" ? { show: formatNumber(x, digits), value: x } : x;
  table.show(
    headings,
    kept.map(([x, ...rest]) => [heading(x), ...rest]),
  );
  openDialog(title, table.element);
}
