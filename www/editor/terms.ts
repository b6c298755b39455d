// The table of named terms.

import type { TermsTable } from "../lib/tables.ts";
import { MAX_LISTED_TERMS } from "../state/model.ts";
import { type FormKind, hasPolicy, matrixOf } from "../state/problem/problem.ts";
import { spelledOut, withNewTerm } from "../state/problem/terms.ts";
import { messageOf } from "../state/text.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";
import { numberBox } from "./boxes.ts";
import { type Desk, readPastedCells, type Section } from "./desk.ts";
import { blankLike, type Draft, reformed } from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { createIntake } from "./intake.ts";
import { type Reading, takeTable } from "./pasted-terms.ts";
import { columnsOf, headingRow, termRow } from "./term-row.ts";
import { constantBox, countMenu, holdingsTools, termTools } from "./term-tools.ts";
import { termsAsCells } from "./terms-csv.ts";

const ROWS_PER_PAGE = 25;

export function termsSection(desk: Desk, startAfresh: () => void): Section {
  const tools = h("div", { class: "editor-line" });
  const table = h("table", { class: "terms-table", "aria-label": "Terms" });
  const foot = h("div", { class: "editor-line" });
  const holdings = h("div", { class: "editor-line" });
  /** The first term on show. */
  let first = 0;
  let showsPolicies = false;
  let lastReading: Reading | undefined;

  function accept(read: TermsTable): void {
    const { draft, reading, changes, notes } = takeTable(
      desk.draft,
      read,
      desk.changes,
      lastReading,
    );
    lastReading = reading;
    Object.assign(desk.changes, changes);
    read.notes.push(...notes);
    desk.replace(draft);
  }

  const intake = createIntake<TermsTable>(desk.page, {
    kind: "terms",
    prompt:
      "Paste or drop a table of terms, such as name, mean, sd or asset, value, return, volatility",
    onSource: () => (lastReading = undefined),
    accept,
  });

  const reform = (kind: FormKind, only?: number) =>
    desk.attempt((draft) => {
      try {
        return reformed(draft, kind, only);
      } catch (error) {
        throw new Error(`This cannot be converted. ${messageOf(error)}`);
      }
    });

  function drawTable(): void {
    const { terms } = desk.draft;
    table.classList.toggle("with-policies", showsPolicies);
    const columns = columnsOf(terms, showsPolicies);
    const shown = [...terms.keys()]
      .slice(first, first + ROWS_PER_PAGE)
      .map((index) => termRow(desk, index, columns, (kind) => reform(kind, index)));
    fill(table, h("thead", {}, headingRow(desk.draft, columns)), h("tbody", {}, ...shown));
  }

  function add(): void {
    desk.attempt((draft) => {
      const longer = withNewTerm(draft, blankLike(draft.terms[draft.terms.length - 1]));
      first = longer.terms.length - 1;
      return longer;
    });
    table.querySelector<HTMLElement>("tbody tr:last-child input")?.focus();
  }

  function showPolicies(): void {
    showsPolicies = true;
    draw();
    table.querySelector<HTMLElement>("input[aria-label^=Deductible]")?.focus();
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

  /** One row may stand for many terms. */
  function copiesTools({ copies = 1 }: Draft): Child[] {
    const label = "Number of such terms";
    const set = (copies: number) => desk.edit({ ...desk.draft, copies });
    return [
      h("label", {}, label, numberBox({ label, kind: "number", value: copies, set })),
      button("Give each a row", () => desk.attempt(spelledOut)),
    ];
  }

  function draw(): void {
    const { draft } = desk;
    const { length } = draft.terms;
    first = Math.floor(Math.min(first, length - 1) / ROWS_PER_PAGE) * ROWS_PER_PAGE;
    showsPolicies ||= draft.terms.some(hasPolicy);
    fill(tools, ...termTools(desk, reform, drawTable));
    drawTable();
    fill(
      foot,
      button("Add a term", add, { disabled: length >= MAX_LISTED_TERMS }),
      pager(length),
      ...(length === 1 && !matrixOf(draft) ? copiesTools(draft) : []),
      countMenu(desk),
      constantBox(desk),
      !showsPolicies &&
        !draft.holdings &&
        button("Deductibles and limits", showPolicies, { class: "quiet" }),
    );
    fill(holdings, ...holdingsTools(desk));
  }

  function saveTerms(draft: Draft): Draft {
    const { unit, currency } = desk.units;
    downloadCsv("terms", termsAsCells(spelledOut(draft), unit === "money" ? currency : ""));
    return draft;
  }

  const afresh = button("Start afresh", startAfresh, { class: "quiet" });
  const save = button("CSV", () => desk.attempt(saveTerms), {
    class: "quiet",
    "aria-label": "Save the terms as CSV",
  });
  const element = h(
    "section",
    {},
    h("div", { class: "caption" }, h("h3", {}, "Terms"), h("span", {}, afresh, save)),
    intake.element,
    tools,
    h("div", { class: "scroller" }, table),
    foot,
    holdings,
  );
  readPastedCells(element, intake.read);
  acceptDrops(element, intake.read);
  // Typing a return makes the terms holdings, which has to show at once.
  const followEdit = () => {
    if (!holdings.contains(document.activeElement)) fill(holdings, ...holdingsTools(desk));
  };
  return { element, draw, followEdit, unsettled: intake.unsettled };
}
