// Opens, drops or pastes a table, asks what it leaves open, and reports what was left out
// or assumed. Nothing changes until `accept` is called, so a failed import loses nothing.

import "./intake.css";
import type { TableReply, TableRequest } from "../compute/tasks/read-table.ts";
import type { SampleTable, TableReport } from "../lib/tables.ts";
import { messageOf, sentence } from "../state/text.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { assumptionParts, choiceButtons, choiceRow, type Reread } from "./assumptions.ts";
import { acceptDrops, openButton } from "./file-choice.ts";
import { leftOutList, outcomeOf } from "./report.ts";
import { type Corrections, createTableAsRead } from "./table-as-read.ts";

/** The options of the reader that the user has set so far. */
type Answers = Corrections & Record<string, unknown>;

/** One reading of a table. */
interface Attempt {
  source: File | string;
  answers: Answers;
  /** The reading before the last choice, which Undo brings back. */
  previous?: Attempt;
}

/** With one of these options changed, the columns and the lines are others. */
const RESHAPING = ["sheet", "delimiter"];
/** The options that name columns or lines. */
const PLACED = ["column", "columns", "rows", "headings", "fillDown"];

function withAnswers(attempt: Attempt, given: Record<string, unknown>): Attempt {
  const isReshaped = RESHAPING.some(
    (option) => option in given && given[option] !== attempt.answers[option],
  );
  const kept = Object.entries(attempt.answers).filter(
    ([option]) => !(isReshaped && PLACED.includes(option)),
  );
  return {
    source: attempt.source,
    answers: { ...Object.fromEntries(kept), ...given },
    previous: attempt,
  };
}

/** Thrown by `accept` to ask something. It is then called again, with the answer. */
export class Question extends Error {
  readonly choices: Record<string, string>;

  /** `choices` holds each answer with the words for it. */
  constructor(message: string, choices: Record<string, string>) {
    super(message);
    this.choices = choices;
  }
}

export interface IntakeOptions<Table> {
  kind: TableRequest["kind"];
  /** What to bring, shown in the empty box. */
  prompt: string;
  /** Options for the reader, asked for at each reading. */
  options?(): object;
  /** Called when a new file or text arrives, and not when the same one is read again. */
  onSource?(): void;
  /** Takes the table, again after each correction. It may throw to refuse it, and may add to its `notes`. */
  accept(table: Table, sourceName: string, answer?: string): unknown;
}

export interface Intake {
  element: HTMLElement;
  /** Reads a file or text that arrived elsewhere on the page. */
  read(source: File | string): void;
  /** Puts away the report, once what it speaks of is gone. */
  clear(): void;
  /** The refusal or question that has not been answered or dismissed, if any. It takes the focus. */
  unsettled(): HTMLElement | undefined;
}

/** A spreadsheet offers a picture of the cells too, so text comes first. */
export const pastedSource = ({ clipboardData }: ClipboardEvent): File | string | undefined =>
  clipboardData?.getData("text/plain") || clipboardData?.files[0];

export function createIntake<Table extends Partial<TableReport>>(
  page: Page,
  setup: IntakeOptions<Table>,
): Intake {
  const problem = h("div", { class: "problem", role: "alert", tabindex: -1 });
  const report = h("div", { class: "intake-report", role: "status", tabindex: -1 });
  const bar = h("progress", { "aria-label": "Reading" });
  const waiting = h(
    "div",
    { class: "intake-wait", hidden: true },
    bar,
    button("Cancel", () => running?.abort()),
  );
  const asRead = createTableAsRead();
  let running: AbortController | undefined;
  /** Whether the latest reading began with a button among the messages. */
  let wasPressed = false;

  const rereader =
    (attempt: Attempt): Reread =>
    (options) =>
      readAs(withAnswers(attempt, options));

  const undoButton = ({ previous }: Attempt) =>
    previous && button("Undo the last choice", () => readAs(previous), { class: "quiet" });

  /** Fills a part and brings it into view. If a pressed button has gone, the part takes the focus. */
  function show(part: HTMLElement, ...children: Child[]): void {
    fill(part, ...children);
    if (wasPressed && !element.contains(document.activeElement))
      part.focus({ preventScroll: true });
    if (!asRead.element.contains(document.activeElement) || part === problem)
      part.scrollIntoView({ block: "nearest" });
  }

  /** Shows a refusal, or with `choices` a question, even if its answers are in the table's menus. */
  function ask(attempt: Attempt, message: string, choices?: Child[], ...details: Child[]): void {
    const dismiss = () => {
      fill(problem);
      asRead.hide();
    };
    show(
      problem,
      ...details,
      h("p", {}, choices ? message : `${sentence(message)} Nothing was changed.`),
      choiceRow(
        ...(choices ?? []),
        undoButton(attempt),
        button("Dismiss", dismiss, { class: "quiet" }),
      ),
    );
  }

  async function deliver(
    reading: { table: Table; mean?: number },
    attempt: Attempt,
    answer?: string,
  ): Promise<void> {
    const { table, mean } = reading;
    const name = typeof attempt.source === "string" ? "pasted text" : attempt.source.name;
    const reread = rereader(attempt);
    try {
      await setup.accept(table, name, answer);
    } catch (error) {
      const choose = ([key, words]: [string, string]) =>
        button(words, () => deliver(reading, attempt, key));
      const choices =
        error instanceof Question ? Object.entries(error.choices).map(choose) : undefined;
      // What was assumed may be the cause of a refusal, or bear on the answer to a question.
      return ask(attempt, messageOf(error), choices, ...assumptionParts(table, reread));
    }
    const { column, columns = [] }: Partial<SampleTable> = setup.kind === "sample" ? table : {};
    const others = columns.filter((other) => other !== column).slice(0, 12);
    box.value = "";
    useBox.hidden = true;
    fill(problem);
    show(
      report,
      h("p", { class: "outcome" }, outcomeOf(table, name, mean)),
      leftOutList(table),
      ...assumptionParts(table, reread),
      others.length > 0 && choiceRow("Other columns:", ...choiceButtons("column", others, reread)),
      attempt.previous && choiceRow(undoButton(attempt)),
    );
  }

  async function readAs(attempt: Attempt): Promise<void> {
    const { source, answers } = attempt;
    running?.abort();
    const controller = new AbortController();
    running = controller;
    wasPressed = [problem, report].some((part) => part.contains(document.activeElement));
    fill(problem);
    bar.removeAttribute("value");
    const timer = setTimeout(() => (waiting.hidden = false), 300);
    try {
      const request: TableRequest = {
        kind: setup.kind,
        source,
        options: { ...setup.options?.(), ...answers },
      };
      const onProgress = (fraction: number) => (bar.value = fraction);
      const reply = await page.ask<TableReply<Table>>("read-table", request, {
        signal: controller.signal,
        onProgress,
      });
      const reread = rereader(attempt);
      if (reply.preview) {
        asRead.show(reply.preview, answers, "table" in reply, reread);
        // What the report says would be taken to be of this table.
        if (!("table" in reply)) fill(report);
      } else asRead.hide();
      if ("table" in reply) return await deliver(reply, attempt);
      const { reason, option, choices } = reply;
      if (!option) ask(attempt, reason);
      else if (option === "columns") ask(attempt, `${reason} Choose in the menus above.`, []);
      else ask(attempt, `${reason} Choose:`, choiceButtons(option, choices, reread));
    } catch (error) {
      if (!controller.signal.aborted) ask(attempt, messageOf(error));
    } finally {
      clearTimeout(timer);
      if (running === controller) waiting.hidden = true;
    }
  }

  function read(source: File | string): void {
    setup.onSource?.();
    void readAs({ source, answers: {} });
  }

  const onpaste = (event: ClipboardEvent) => {
    const source = pastedSource(event);
    if (!source) return;
    event.preventDefault();
    event.stopPropagation();
    // A short text stays in the box, where it can be mended if it is refused.
    box.value = typeof source === "string" && source.length < 20_000 ? source : "";
    useBox.hidden = box.value === "";
    read(source);
  };
  const oninput = () => (useBox.hidden = box.value.trim() === "");
  const box: HTMLTextAreaElement = h("textarea", {
    rows: 2,
    placeholder: setup.prompt,
    "aria-label": setup.prompt,
    spellcheck: "false",
    wrap: "off",
    onpaste,
    oninput,
  });
  const useBox = button("Read this text", () => read(box.value), { hidden: true });
  const open = openButton("Open a file…", ".csv,.tsv,.txt,.tab,.dat,.xlsx,.xlsm", read);
  const zone = h(
    "div",
    { class: "intake-zone" },
    box,
    h("div", { class: "intake-buttons" }, open, useBox),
  );
  const element = h(
    "div",
    { class: "intake", "data-kind": setup.kind },
    zone,
    waiting,
    asRead.element,
    problem,
    report,
  );
  acceptDrops(element, read);
  function clear(): void {
    fill(problem);
    fill(report);
    asRead.hide();
  }
  page.onReplace(clear);
  const unsettled = () => (problem.hasChildNodes() ? problem : undefined);
  return { element, read, clear, unsettled };
}
