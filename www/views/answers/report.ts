// The report: one sheet with the inputs, the figures and the answers, to print or to save.
// It is built from elements, never from markup, so that users' text stays text.

import "./report.css";
import { toSvg } from "../../figure/draw.ts";
import { FILE_SHEET } from "../../figure/export.ts";
import type { Figure } from "../../figure/figure.ts";
import { TOO_LARGE, writeLink } from "../../state/link.ts";
import { shownProblem } from "../../state/problem/current.ts";
import { baseline } from "../../state/slices/baseline.ts";
import type { State } from "../../state/state.ts";
import { formatCount, sentence } from "../../state/text.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, type Child, fill, h, section } from "../../ui/dom.ts";
import { download } from "../../ui/download.ts";
import { plainTable } from "../../ui/table.ts";
import type { Used } from "./asked.ts";
import { BAR_HEADINGS, barRows } from "./bars.ts";
import type { Result } from "./compute.ts";
import type { InputTable } from "./kind.ts";
import { kindOf } from "./kinds.ts";
import { notesOf } from "./notes.ts";
import { NOW } from "./pens.ts";
import { assumptionsOf, changedInputs, inputTables } from "./report-inputs.ts";
import sheetStyles from "./report-sheet.css?inline";
import { answerHeadings, answerRows, sentenceParts } from "./table.ts";
import tableStyles from "./tables.css?inline";
import {
  barShape,
  endWords,
  largestChange,
  TORNADO_TITLE,
  tornadoKey,
  widestFirst,
} from "./tornado-bars.ts";
import type { TornadoRun } from "./tornado-run.ts";

interface Contents {
  state: State;
  /** The final one for `state`. */
  result: Result;
  figures: { title: string; figure: Figure }[];
  tornado?: TornadoRun;
}

const MOST_TORNADO_BARS = 12;

const note = (...content: Child[]) => h("p", { class: "aside-note" }, ...content);

const tables = (list: InputTable[]) =>
  list.map(({ title, headings, rows }) => plainTable(title, headings, rows));

function pictureOf({ title, figure: { surface } }: Contents["figures"][number]): Child {
  if (!surface) return null;
  const source = toSvg(surface.viewport, FILE_SHEET, title);
  const picture = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  picture.setAttribute("role", "img");
  return picture;
}

function tornadoSection({ bars: solved, labels }: TornadoRun): Child {
  const bars = widestFirst(solved.values()).slice(0, MOST_TORNADO_BARS);
  if (bars.length === 0) return null;
  const largest = largestChange(bars);
  const rows = bars.map((bar) => [
    `${bar.label}, ${bar.step}`,
    endWords(bar.down),
    endWords(bar.up),
    { show: barShape(bar, largest), value: bar.width },
  ]);
  const [all, done] = [labels.size, solved.size].map(formatCount);
  return section(
    TORNADO_TITLE,
    plainTable(TORNADO_TITLE, ["Input", "Down", "Up", "Change"], rows),
    note(
      "The question is solved again with one input ",
      tornadoKey(),
      ".",
      solved.size < labels.size && ` Of the ${all} inputs, ${done} were solved.`,
      bars.length < solved.size && ` These are the ${bars.length} widest of ${done} bars.`,
    ),
  );
}

function baselineSection(state: State, now: Used): Child {
  const { name, problem } = baseline.get(state);
  if (!problem) return null;
  const before = { ...now, problem };
  const changes = changedInputs(before, now);
  const inputs = inputTables(before).map((table) => ({
    ...table,
    title: `${name}: ${table.title}`,
  }));
  const [own, shared] = [before, now].map((used) => kindOf(used.problem).report.assumptions(used));
  return section(
    `The baseline, “${name}”`,
    changes.length > 0 && plainTable("Changed inputs", ["Changed input", name, NOW], changes),
    ...tables(inputs),
    ...own.filter((text) => !shared.includes(text)).map((text) => note(text)),
  );
}

function linkTo(state: State): Child {
  const fragment = writeLink(state);
  if (fragment === TOO_LARGE)
    return h("p", {}, "This model is too large for a link. Share has it as a saved file.");
  const { href } = new URL(fragment, location.href);
  return h("p", { class: "link" }, h("a", { href }, href));
}

/** `tornado` is where that section goes. */
function sheetOf({ state, result, figures }: Contents, title: string, tornado: HTMLElement) {
  const { bars } = result;
  const used = { ...result.used, problem: shownProblem(state) };
  const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const rows = answerRows(result, ({ label }) => label.show);
  const notes = [result.footnote, ...notesOf(result, state, true)].filter(Boolean);
  return h(
    "article",
    { class: "report-sheet" },
    h("h2", {}, title),
    note(`Computed by lnsum on ${date}.`),
    h("p", { class: "report-answer" }, ...sentenceParts(result)),
    ...figures.map(pictureOf),
    section(
      "Answers",
      plainTable("Answers", answerHeadings(result), rows),
      ...notes.map((text) => note(sentence(text))),
    ),
    tornado,
    typeof bars === "object" &&
      section(
        "What drives the tail",
        plainTable("What drives the tail", BAR_HEADINGS, barRows(bars.parts)),
        note(bars.caption),
      ),
    section("Inputs", ...tables(inputTables(used))),
    baselineSection(state, used),
    section("Assumptions", h("ul", {}, ...assumptionsOf(used).map((text) => h("li", {}, text)))),
    section("To open it again", linkTo(state)),
  );
}

/** A page that needs no other file. */
function asFile(sheet: HTMLElement, title: string): Blob {
  const head = [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    h("title", {}, `lnsum: ${title}`).outerHTML,
    `<style>${sheetStyles}${tableStyles}</style>`,
  ];
  // Raised exponents need the page's styles, so the file has them as they are typed.
  const copy = sheet.cloneNode(true) as HTMLElement;
  for (const power of copy.querySelectorAll(".power")) power.replaceWith(power.textContent);
  return new Blob([head.join("\n"), `\n<main>${copy.outerHTML}</main>\n`], { type: "text/html" });
}

/** The sheet can be read at once, and taken away when its tornado is ready. */
export function open(contents: Contents): void {
  const { title } = kindOf(contents.result.used.problem).report;
  const tornado = h("div", {}, section(TORNADO_TITLE, note("This is still being computed…")));
  const sheet = sheetOf(contents, title, tornado);
  const buttons = [
    button("Save as HTML", () => download("report.html", asFile(sheet, title)), { disabled: true }),
    button("Print, or save as PDF", () => print(), { class: "primary", disabled: true }),
  ];
  const dialog = openDialog("Report", sheet);
  dialog.classList.add("report", "printed");
  dialog.append(h("div", { class: "dialog-foot" }, ...buttons));

  void Promise.resolve(contents.tornado?.idle).then(() => {
    fill(tornado, contents.tornado && tornadoSection(contents.tornado));
    for (const each of buttons) each.disabled = false;
  });
}
