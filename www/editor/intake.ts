// Opens, drops or pastes a table, asks what it leaves open, and reports what was left out.
// Nothing changes until `accept` is called, so a failed import loses nothing.

import "./intake.css";
import type { TableReply, TableRequest } from "../compute/tasks/read-table.ts";
import type { Assumption, SampleTable, TableReport } from "../lib/tables.ts";
import { messageOf, sentence } from "../state/text.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { acceptDrops, openButton } from "./file-choice.ts";
import { FORM_TITLES } from "./form-titles.ts";
import { outcomeOf, reportParts } from "./report.ts";
import { type Corrections, createTableAsRead } from "./table-as-read.ts";

/** The options of the reader that the user has set so far. */
type Answers = Corrections & Record<string, unknown>;

/** With one of these options changed, the columns and the lines are others. */
const RESHAPING = ["sheet", "delimiter"];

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
  /** Takes the table, again after each correction. It may throw to refuse it, and may add to its `notes`. */
  accept(table: Table, sourceName: string, answer?: string): unknown;
}

export interface Intake {
  element: HTMLElement;
  /** Reads a file or text that arrived elsewhere on the page. */
  read(source: File | string): void;
  /** Puts away the report, once what it speaks of is gone. */
  clear(): void;
}

const CHOICE_WORDS: Record<string, Record<string, string>> = {
  decimal: { ".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5" },
  delimiter: { ",": "Separate columns", " ": "Separate columns", none: "One number on each line" },
  firstRow: { headings: "A header", values: "The first value" },
  rates: { percent: "Percent: 7 is 7%", fractions: "Fractions: 0.07 is 7%" },
  kind: { correlation: "Correlations", covariance: "A covariance" },
  form: FORM_TITLES,
};

function wordsFor(option: string, choice: string | number): string {
  return typeof choice === "number"
    ? `${100 * choice}%`
    : (CHOICE_WORDS[option]?.[choice] ?? choice);
}

/** A spreadsheet offers a picture of the cells too, so text comes first. */
export const pastedSource = ({ clipboardData }: ClipboardEvent): File | string | undefined =>
  clipboardData?.getData("text/plain") || clipboardData?.files[0];

export function createIntake<Table extends Partial<TableReport>>(
  page: Page,
  setup: IntakeOptions<Table>,
): Intake {
  const problem = h("div", { class: "problem", role: "alert" });
  const report = h("div", { class: "intake-report", role: "status" });
  const bar = h("progress", { "aria-label": "Reading" });
  const waiting = h(
    "div",
    { class: "intake-wait", hidden: true },
    bar,
    button("Cancel", () => running?.abort()),
  );
  const asRead = createTableAsRead();
  let running: AbortController | undefined;

  const choiceRow = (...buttons: Child[]) => h("div", { class: "choices" }, ...buttons);

  /** Shows a refusal, or with `choices` a question, even if its answers are in the table's menus. */
  function ask(message: string, choices?: Child[]): void {
    const dismiss = () => {
      fill(problem);
      asRead.hide();
    };
    fill(
      problem,
      h("p", {}, choices ? message : `${sentence(message)} Nothing was changed.`),
      choices && choiceRow(...choices.slice(0, 40), button("Dismiss", dismiss, { class: "quiet" })),
    );
  }

  /** A button for each value of an option, which reads the table again with it. */
  function rereaders(
    source: File | string,
    answers: Answers,
    option: string,
    choices: (string | number)[],
  ): Child[] {
    const kept = RESHAPING.includes(option)
      ? { ...answers, columns: undefined, rows: undefined }
      : answers;
    return choices.map((choice) =>
      button(wordsFor(option, choice), () => read(source, { ...kept, [option]: choice })),
    );
  }

  async function deliver(
    reading: { table: Table; mean?: number },
    source: File | string,
    answers: Answers,
    answer?: string,
  ): Promise<void> {
    const { table, mean } = reading;
    const name = typeof source === "string" ? "pasted text" : source.name;
    try {
      await setup.accept(table, name, answer);
    } catch (error) {
      const choose = ([key, words]: [string, string]) =>
        button(words, () => deliver(reading, source, answers, key));
      return ask(
        messageOf(error),
        error instanceof Question ? Object.entries(error.choices).map(choose) : undefined,
      );
    }
    const { column, columns = [] }: Partial<SampleTable> = setup.kind === "sample" ? table : {};
    const others = columns.filter((other) => other !== column).slice(0, 12);
    const otherReadings = (table.assumptions ?? []).flatMap(({ option, choices }: Assumption) =>
      option ? rereaders(source, answers, option, choices.slice(0, 12)) : [],
    );
    box.value = "";
    useBox.hidden = true;
    fill(problem);
    fill(
      report,
      h("p", { class: "outcome" }, outcomeOf(table, name, mean)),
      ...reportParts(table),
      otherReadings.length > 0 && choiceRow("Read it again:", ...otherReadings),
      others.length > 0 &&
        choiceRow("Other columns:", ...rereaders(source, answers, "column", others)),
    );
  }

  async function read(source: File | string, answers: Answers = {}): Promise<void> {
    running?.abort();
    const controller = new AbortController();
    running = controller;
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
      if (reply.preview) {
        asRead.show(reply.preview, answers, "table" in reply, (corrected) =>
          read(source, corrected),
        );
        // What the report says would be taken to be of this table.
        if (!("table" in reply)) fill(report);
      } else asRead.hide();
      if ("table" in reply) return await deliver(reply, source, answers);
      const { reason, option, choices } = reply;
      if (!option) ask(reason);
      else if (option === "columns") ask(`${reason} Choose in the menus above.`, []);
      else ask(`${reason} Choose:`, rereaders(source, answers, option, choices));
    } catch (error) {
      if (!controller.signal.aborted) ask(messageOf(error));
    } finally {
      clearTimeout(timer);
      if (running === controller) waiting.hidden = true;
    }
  }

  const onpaste = (event: ClipboardEvent) => {
    const source = pastedSource(event);
    if (!source) return;
    event.preventDefault();
    event.stopPropagation();
    // A short text stays in the box, where it can be mended if it is refused.
    box.value = typeof source === "string" && source.length < 20_000 ? source : "";
    useBox.hidden = box.value === "";
    void read(source);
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
  return { element, read, clear };
}
