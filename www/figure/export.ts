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

/** A longer label would have to be set too small to read. */
const LONGEST_LABEL = 120;

/** The table on the page is thinned to about this many rows; the CSV file has them all. */
const TABLE_ROWS = 100;

interface Exported {
  id: string;
  title: string;
  viewport: Viewport;
}

const SAVES = {
  "Save as SVG"({ id, title, viewport }: Exported): void {
    const svg = toSvg(viewport, { ...FILE_SHEET, heading: title }, title);
    download(`${id}.svg`, new Blob([svg], { type: "image/svg+xml" }));
  },
  "Save as PNG"({ id, title, viewport }: Exported): void {
    const canvas = h("canvas");
    paint(canvas, viewport, { ...FILE_SHEET, heading: title }, PNG_PIXEL_RATIO);
    canvas.toBlob((image) => image && download(`${id}.png`, image));
  },
  "Save as CSV"({ id, viewport }: Exported): void {
    const { headings, rows } = tabulate(viewport.plot);
    downloadCsv(id, [headings, ...rows]);
  },
};

/**
 * Maps the page's own title or axis label to the one that the reader has typed in its place. An
 * edit therefore lasts until the axis shows another quantity or unit.
 */
type Wording = Map<string, string>;

function reworded({ id, title, viewport }: Exported, wording: Wording): Exported {
  const words = (own: string) => wording.get(own) ?? own;
  const { x, y } = viewport.plot;
  const axes = { x: { ...x, label: words(x.label) }, y: { ...y, label: words(y.label) } };
  return {
    id,
    title: words(title),
    viewport: { ...viewport, plot: { ...viewport.plot, ...axes } },
  };
}

/** The file as it will be saved, under a box for each of its labels. */
function openLabels(exported: Exported, wording: Wording): void {
  const preview = h("canvas", { class: "preview", role: "img", "aria-label": "The saved plot" });
  const redraw = () => {
    const { title, viewport } = reworded(exported, wording);
    paint(preview, viewport, { ...FILE_SHEET, heading: title }, devicePixelRatio);
  };
  const box = (label: string, own: string) => {
    const oninput = () => {
      wording.set(own, input.value);
      redraw();
    };
    const value = wording.get(own) ?? own;
    const input = h("input", { type: "text", value, maxlength: LONGEST_LABEL, oninput });
    return h("label", {}, label, input);
  };
  const { x, y } = exported.viewport.plot;
  const boxes = [
    box("Title", exported.title),
    box("Horizontal axis", x.label),
    box("Vertical axis", y.label),
  ];
  const saves = Object.entries(SAVES).map(([label, save]) =>
    button(label, () => save(reworded(exported, wording))),
  );
  redraw();
  openDialog(
    "Title and axes",
    h("div", { class: "plot-labels" }, ...boxes),
    preview,
    h("div", { class: "row" }, ...saves),
  );
}

/** `current` gives the plot as it is on show, if there is one. */
export function exportMenu(current: () => Exported | undefined): HTMLElement {
  const wording: Wording = new Map();
  const item = (label: string, use: (exported: Exported) => void) =>
    button(label, () => {
      const exported = current();
      if (exported) use(exported);
    });
  return popupMenu(
    iconButton("save", "Export", () => {}),
    () => [
      ...Object.entries(SAVES).map(([label, save]) =>
        item(label, (exported) => save(reworded(exported, wording))),
      ),
      item("Edit the title and axes", (exported) => openLabels(exported, wording)),
      item("Show as a table", openTable),
    ],
  );
}

function openTable({ id, title, viewport }: Exported): void {
  const { headings, rows } = tabulate(viewport.plot);
  const stride = viewport.plot.heat ? 1 : Math.ceil(rows.length / TABLE_ROWS);
  // Rows that hold a value of a sparse curve are all kept, or thinning could drop that curve entirely.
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
