// The table of named terms.

import type { TermsTable } from "../lib/tables.ts";
import { MAX_LISTED_TERMS } from "../state/model.ts";
import { type FormKind, formOf } from "../state/slices/stated.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";
import { convert, type Desk, numberBox, readPastedCells } from "./desk.ts";
import { type Draft, type Row, rowOf, spelledOut, whyUnlisted, withRows } from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { createIntake } from "./intake.ts";
import { columnsOf, headingRow, termRow } from "./term-row.ts";
import { countMenu, termTools } from "./term-tools.ts";
import { termsAsCells } from "./terms-csv.ts";

const ROWS_PER_PAGE = 25;

/** New terms keep the old dependence only where it was meant for them. */
function takeTable(desk: Desk, table: TermsTable): void {
  const { draft } = desk;
  const rows = table.terms.map(rowOf);
  const key = (name: string) => name.trim().toLowerCase();
  const places = new Map(draft.rows.map(({ name }, index) => [key(name), index]));
  const origins = rows.map(({ name }) => places.get(key(name)) ?? -1);
  const areKnown = !origins.includes(-1) && new Set(origins).size === rows.length;
  desk.hasNewTerms ||= !areKnown;
  desk.currency = table.currency;
  const fitsByPlace = draft.rows.length === rows.length && draft.rows.every(({ name }) => !name);
  if (areKnown || (desk.hasOwnDependence && (draft.dependence.kind !== "matrix" || fitsByPlace))) {
    desk.replace(withRows(draft, rows, areKnown ? origins : [...rows.keys()]));
    return;
  }
  if (draft.dependence.kind !== "independent") {
    table.notes.push(
      "These are new terms, so they are independent until you set their dependence below.",
    );
  }
  desk.replace({ ...draft, rows, copies: 1, shift: 0, dependence: { kind: "independent" } });
}

export function termsSection(desk: Desk): {
  element: HTMLElement;
  draw(): void;
  mark(row?: number): void;
} {
  const tools = h("div", { class: "editor-line" });
  const table = h("table", { class: "terms-table", "aria-label": "Terms" });
  const foot = h("div", { class: "editor-line" });
  const intake = createIntake<TermsTable>(desk.page, {
    kind: "terms",
    prompt:
      "Paste or drop a table of terms, such as name, mean, sd or asset, value, return, volatility",
    accept: (read) => takeTable(desk, read),
  });
  let first = 0;

  const reform = (kind: FormKind, only?: number) =>
    desk.restate((draft) => {
      const form = draft.rows.find((row) => row.form.kind === kind)?.form ?? formOf(kind);
      return convert(desk.page, "reformed", [draft, form, only]);
    });

  function drawTable(): void {
    const { rows } = desk.draft;
    const columns = columnsOf(rows);
    const shown = [...rows.keys()]
      .slice(first, first + ROWS_PER_PAGE)
      .map((index) => termRow(desk, index, columns, (kind) => reform(kind, index)));
    fill(table, h("thead", {}, headingRow(rows, columns)), h("tbody", {}, ...shown));
  }

  /** Does something that needs a row for each term, or says why it cannot. */
  const listing = (act: (draft: Draft) => void) => () => {
    const reason = whyUnlisted(desk.draft);
    if (reason) desk.refuse(reason);
    else act(spelledOut(desk.draft));
  };

  function add(draft: Draft): void {
    const { form, occurs } = draft.rows[draft.rows.length - 1];
    const fresh: Row = { name: "", weight: 1, form, figures: [Number.NaN, Number.NaN], occurs };
    first = draft.rows.length;
    desk.replace(withRows(draft, [...draft.rows, fresh], [...draft.rows.keys(), -1]));
    table.querySelector<HTMLElement>("tbody tr:last-child input")?.focus();
  }

  function pager(count: number): Child {
    const turn = (label: string, to: number) =>
      button(
        label,
        () => {
          first = to;
          draw();
        },
        { disabled: to < 0 || to >= count, "aria-label": `${label} terms` },
      );
    const range = `${first + 1} to ${Math.min(count, first + ROWS_PER_PAGE)} of ${count}`;
    return (
      count > ROWS_PER_PAGE &&
      h(
        "span",
        {},
        turn("Previous", first - ROWS_PER_PAGE),
        range,
        turn("Next", first + ROWS_PER_PAGE),
      )
    );
  }

  function draw(): void {
    const { rows, copies, shift, dependence } = desk.draft;
    first = Math.floor(Math.min(first, rows.length - 1) / ROWS_PER_PAGE) * ROWS_PER_PAGE;
    fill(tools, ...termTools(desk, reform, drawTable));
    drawTable();
    const setCopies = (copies: number) => desk.edit({ ...desk.draft, copies });
    const canRepeat = rows.length === 1 && dependence.kind !== "matrix";
    fill(
      foot,
      button("Add a term", listing(add), { disabled: rows.length >= MAX_LISTED_TERMS }),
      pager(rows.length),
      canRepeat &&
        h(
          "label",
          {},
          "Number of such terms",
          numberBox("Number of such terms", copies, setCopies),
        ),
      canRepeat &&
        button(
          "Give each a row",
          listing((draft) => desk.replace(draft)),
        ),
      countMenu(desk),
      h(
        "label",
        {},
        "Plus a constant",
        numberBox("Plus a constant", shift, (shift) => desk.edit({ ...desk.draft, shift })),
      ),
    );
  }

  function mark(row?: number): void {
    for (const line of table.querySelectorAll<HTMLElement>("tbody tr")) {
      line.classList.toggle("faulty", line.dataset.row === String(row));
    }
  }

  const save = button(
    "CSV",
    listing((draft) => downloadCsv("terms", termsAsCells(draft))),
    {
      class: "quiet",
      "aria-label": "Save the terms as CSV",
    },
  );
  const caption = h("div", { class: "caption" }, h("h3", {}, "Terms"), save);
  const element = h(
    "section",
    {},
    caption,
    intake.element,
    tools,
    h("div", { class: "scroller" }, table),
    foot,
  );
  readPastedCells(element, intake.read);
  acceptDrops(element, intake.read);
  return { element, draw, mark };
}
