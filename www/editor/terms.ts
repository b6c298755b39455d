// The table of named terms.

import type { TermsTable } from "../lib/tables.ts";
import { MAX_LISTED_TERMS } from "../state/model.ts";
import { type Form, type FormKind, formOf } from "../state/slices/stated.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import { type Cell, downloadCsv } from "../ui/download.ts";
import { iconButton } from "../ui/icons.ts";
import { convert, type Desk, numberBox, readPastedCells, select } from "./desk.ts";
import {
  type Draft,
  headingsOf,
  nameOf,
  percent,
  type Row,
  rowOf,
  spelledOut,
  whyUnlisted,
  withRows,
} from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { FORM_TITLES } from "./form-titles.ts";
import { createIntake } from "./intake.ts";

const ROWS_PER_PAGE = 25;

/** The table as `readTerms` reads it back. */
function termsAsCells(draft: Draft): Cell[][] {
  const records = draft.rows.map(({ form, figures, weight }, index) => {
    const record = new Map<string, Cell>(
      headingsOf(form).map((heading, which) => [heading, figures[which]]),
    );
    if (form.kind === "error-factor") record.set("level", form.q);
    return record.set("name", nameOf(draft, index)).set("weight", weight);
  });
  const figures = records.flatMap((record) => [...record.keys()]).filter((key) => key !== "weight");
  const headings = [...new Set(["name", ...figures, "weight"])];
  return [
    headings,
    ...records.map((record) => headings.map((heading) => record.get(heading) ?? null)),
  ];
}

/** New terms keep the old dependence only where it was meant for them. */
function takeTable(desk: Desk, table: TermsTable): void {
  const { draft } = desk;
  const rows = table.terms.map(rowOf);
  const key = (name: string) => name.trim().toLowerCase();
  const places = new Map(draft.rows.map(({ name }, index) => [key(name), index]));
  const origins = rows.map(({ name }) => places.get(key(name)) ?? -1);
  const areKnown = !origins.includes(-1) && new Set(origins).size === rows.length;
  desk.hasNewTerms ||= !areKnown;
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
      "Paste or drop a table of terms, with headings such as name, mean, sd, weight or task, P5, P95",
    accept: (read) => takeTable(desk, read),
  });
  let first = 0;

  const editRow = (index: number, changes: Partial<Row>) =>
    desk.edit({
      ...desk.draft,
      rows: desk.draft.rows.with(index, { ...desk.draft.rows[index], ...changes }),
    });

  const reform = (kind: FormKind, only?: number) =>
    desk.restate((draft) => {
      const form = draft.rows.find((row) => row.form.kind === kind)?.form ?? formOf(kind);
      return convert(desk.page, "reformed", [draft, form, only]);
    });

  /** A level says what the figures mean, so changing it keeps them and changes the model. */
  function levelBox(label: string, form: Form, level: "p" | "q"): HTMLElement {
    const box = numberBox(label, percent(form[level]), (typed) => {
      const value = Number((typed / 100).toPrecision(12));
      const relevel = (row: Row) =>
        row.form.kind === form.kind
          ? { ...row, form: { ...row.form, [level]: value }, known: undefined }
          : row;
      desk.edit({ ...desk.draft, rows: desk.draft.rows.map(relevel) });
      drawTable();
    });
    box.className = "short";
    return box;
  }

  function drawTools(): void {
    const forms = desk.draft.rows.map(({ form }) => form);
    const isMixed = forms.some(({ kind }) => kind !== forms[0].kind);
    const choices = { ...(isMixed && { mixed: "Each in its own form" }), ...FORM_TITLES };
    const menu = select(
      "Form of all terms",
      choices,
      isMixed ? "mixed" : forms[0].kind,
      (kind) => kind !== "mixed" && reform(kind),
    );
    const quantiles = forms.find(({ kind }) => kind === "quantiles");
    const factor = forms.find(({ kind }) => kind === "error-factor");
    fill(
      tools,
      h("label", {}, "All given by", menu),
      quantiles &&
        h(
          "span",
          {},
          "at",
          levelBox("Lower percentile", quantiles, "p"),
          "% and",
          levelBox("Upper percentile", quantiles, "q"),
          "%",
        ),
      factor &&
        h(
          "span",
          {},
          "median × factor is the",
          levelBox("Level of the error factor", factor, "q"),
          "% point",
        ),
      forms.some(({ kind }) => kind === "decibels") &&
        h("span", { class: "hint" }, "dB of power: 10 log₁₀"),
    );
  }

  function tableRow(index: number, isMixed: boolean): HTMLElement {
    const { draft } = desk;
    const row = draft.rows[index];
    const which = `of term ${index + 1}`;
    const oninput = () => editRow(index, { name: name.value });
    const name: HTMLInputElement = h("input", {
      type: "text",
      value: row.name,
      placeholder: `Term ${index + 1}`,
      maxlength: 200,
      "aria-label": `Name ${which}`,
      oninput,
    });
    name.addEventListener("change", () =>
      element.dispatchEvent(new Event("renamed", { bubbles: true })),
    );
    const figures = headingsOf(row.form).map((heading, place) => {
      const set = (value: number) =>
        editRow(index, {
          figures: desk.draft.rows[index].figures.with(place, value) as Row["figures"],
          known: undefined,
        });
      const caption =
        row.form.kind === "error-factor" && place === 1
          ? `factor at ${percent(row.form.q)}%`
          : heading;
      return h(
        "td",
        {},
        isMixed && h("small", {}, caption),
        numberBox(`${heading} ${which}`, row.figures[place], set),
      );
    });
    const remove = () => {
      const origins = [...desk.draft.rows.keys()].filter((other) => other !== index);
      desk.replace(
        withRows(
          desk.draft,
          origins.map((other) => desk.draft.rows[other]),
          origins,
        ),
      );
    };
    return h(
      "tr",
      { "data-row": index },
      h("td", {}, name),
      ...figures,
      h(
        "td",
        {},
        numberBox(`Weight ${which}`, row.weight, (weight) => editRow(index, { weight })),
      ),
      h(
        "td",
        {},
        select(`Form ${which}`, FORM_TITLES, row.form.kind, (kind) => reform(kind, index)),
      ),
      h("td", {}, draft.rows.length > 1 && iconButton("close", `Remove term ${index + 1}`, remove)),
    );
  }

  function drawTable(): void {
    const { rows } = desk.draft;
    const isMixed = new Set(rows.map(({ form }) => JSON.stringify(form))).size > 1;
    const headings = [
      "name",
      ...(isMixed ? ["first figure", "second figure"] : headingsOf(rows[0].form)),
      "weight",
      "given by",
    ];
    const shown = [...rows.keys()].slice(first, first + ROWS_PER_PAGE);
    const head = h(
      "tr",
      {},
      ...headings.map((heading) => h("th", { scope: "col" }, heading)),
      h("td"),
    );
    fill(
      table,
      h("thead", {}, head),
      h("tbody", {}, ...shown.map((index) => tableRow(index, isMixed))),
    );
  }

  /** Does something that needs a row for each term, or says why it cannot. */
  const listing = (act: (draft: Draft) => void) => () => {
    const reason = whyUnlisted(desk.draft);
    if (reason) desk.refuse(reason);
    else act(spelledOut(desk.draft));
  };

  function add(draft: Draft): void {
    const { form } = draft.rows[draft.rows.length - 1];
    const fresh: Row = { name: "", weight: 1, form, figures: [Number.NaN, Number.NaN] };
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
    drawTools();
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
