// The report: one sheet with the inputs, the figure and the answers, to print or to save.
// It is built from elements, never from markup, so that users' text stays text.

import "./report.css";
import { convert } from "../../editor/desk.ts";
import { toSvg } from "../../figure/draw.ts";
import { FILE_SHEET } from "../../figure/export.ts";
import type { Figure } from "../../figure/figure.ts";
import { TOO_LARGE, writeLink } from "../../state/link.ts";
import type { State } from "../../state/state.ts";
import { sentence } from "../../state/text.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, type Child, h } from "../../ui/dom.ts";
import { download } from "../../ui/download.ts";
import { plainTable } from "../../ui/table.ts";
import type { Page } from "../../ui/view.ts";
import { BAR_HEADINGS, barRows } from "./bars.ts";
import type { Result } from "./compute.ts";
import { assumptionsOf, inputTables } from "./report-inputs.ts";
import sheetStyles from "./report-sheet.css?inline";
import { answerHeadings, answerRows, sentenceParts } from "./table.ts";
import tableStyles from "./tables.css?inline";

interface Contents {
  state: State;
  result: Result;
  figure: Figure;
  notes: string[];
}

const TITLE = "A sum of lognormal terms";

const section = (title: string, ...content: Child[]) =>
  h("section", {}, h("h3", {}, title), ...content);

function pictureOf({ surface }: Figure): Child {
  if (!surface) return null;
  const source = toSvg(surface.viewport, FILE_SHEET, "The distribution of the sum");
  const picture = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  picture.setAttribute("role", "img");
  return picture;
}

function linkTo(state: State): Child {
  const fragment = writeLink(state);
  if (fragment === TOO_LARGE)
    return h("p", {}, "This model is too large for a link. Share has it as a saved file.");
  const { href } = new URL(fragment, location.href);
  return h("p", { class: "link" }, h("a", { href }, href));
}

async function sheetOf(page: Page, { state, result, figure, notes }: Contents) {
  const picture = result.picture && pictureOf(figure);
  const draft = await convert(page, "draftOf", [state]);
  const { bars } = result;
  const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const rows = answerRows(result, ({ label }) => label.show);
  return h(
    "article",
    { class: "report-sheet" },
    h("h2", {}, TITLE),
    h("p", { class: "aside-note" }, `Computed by lnsum on ${date}.`),
    h("p", { class: "report-answer" }, ...sentenceParts(result)),
    picture,
    section(
      "Answers",
      plainTable("Answers", answerHeadings(result), rows),
      ...[result.footnote, ...notes].map((text) => h("p", { class: "aside-note" }, sentence(text))),
    ),
    typeof bars === "object" &&
      section(
        "What drives the tail",
        plainTable("What drives the tail", BAR_HEADINGS, barRows(bars.parts)),
        h("p", { class: "aside-note" }, bars.caption),
      ),
    section("Inputs", ...inputTables(draft, result.used)),
    section(
      "Assumptions",
      h("ul", {}, ...assumptionsOf(draft, result.used).map((text) => h("li", {}, text))),
    ),
    section("To open it again", linkTo(state)),
  );
}

/** A page that needs no other file. */
function asFile(sheet: HTMLElement): Blob {
  const head = [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>lnsum: ${TITLE}</title>`,
    `<style>${sheetStyles}${tableStyles}</style>`,
  ];
  return new Blob([head.join("\n"), `\n<main>${sheet.outerHTML}</main>\n`], { type: "text/html" });
}

export async function open(page: Page, contents: Contents): Promise<void> {
  const sheet = await sheetOf(page, contents);
  const dialog = openDialog("Report", sheet);
  dialog.classList.add("report");
  dialog.append(
    h(
      "div",
      { class: "dialog-foot" },
      button("Save as HTML", () => download("report.html", asFile(sheet))),
      button("Print, or save as PDF", () => print(), { class: "primary" }),
    ),
  );
}
