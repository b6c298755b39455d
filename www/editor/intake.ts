// Opens, drops or pastes a table, asks what it leaves open, and reports what was left out.
// Nothing changes until `accept` is called, so a failed import loses nothing.

import "./intake.css";
import type { TableReply, TableRequest } from "../compute/tasks/read-table.ts";
import type { SampleTable, TableReport } from "../lib/tables.ts";
import { messageOf, sentence } from "../state/text.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { acceptDrops, openButton } from "./file-choice.ts";
import { FORM_TITLES } from "./form-titles.ts";
import { counted, reportParts } from "./report.ts";

type Answers = Record<string, string | number>;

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
  /** Takes the table. It may throw to refuse it, and may add to its `notes`. */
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
  delimiter: { ",": "Separate columns", none: "One number on each line" },
  kind: { correlation: "Correlations", covariance: "A covariance" },
  form: FORM_TITLES,
};

function wordsFor(option: string, choice: string | number): string {
  return typeof choice === "number"
    ? `${100 * choice}%`
    : (CHOICE_WORDS[option]?.[choice] ?? choice);
}

function sizeOf(table: object): string {
  if ("terms" in table) return counted((table.terms as unknown[]).length, "term");
  const { values, column } = table as SampleTable;
  return column
    ? `${counted(values.length, "value")} under “${column}”`
    : `a ${values.length} by ${values.length} matrix`;
}

/** A spreadsheet offers a picture of the cells too, so text comes first. */
export const pastedSource = ({ clipboardData }: ClipboardEvent): File | string | undefined =>
  clipboardData?.getData("text/plain") || clipboardData?.files[0];

/** The decimal mark that the reader did not take, if its notes say that it had to choose. */
function otherMark(notes: string[] = []): "." | "," | undefined {
  if (notes.some((note) => note.endsWith("with a decimal point."))) return ",";
  return notes.some((note) => note.endsWith("with a decimal comma.")) ? "." : undefined;
}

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
  let running: AbortController | undefined;

  const choiceRow = (...buttons: Child[]) => h("div", { class: "choices" }, ...buttons);

  function ask(message: string, choices: [words: string, choose: () => void][]): void {
    const text = choices.length > 0 ? message : `${sentence(message)} Nothing was changed.`;
    const buttons = choices.slice(0, 40).map(([words, choose]) => button(words, choose));
    fill(
      problem,
      h("p", {}, text),
      choices.length > 0 &&
        choiceRow(
          ...buttons,
          button("Dismiss", () => fill(problem), { class: "quiet" }),
        ),
    );
  }

  async function deliver(
    table: Table,
    source: File | string,
    answers: Answers,
    answer?: string,
  ): Promise<void> {
    const name = typeof source === "string" ? "pasted text" : source.name;
    try {
      await setup.accept(table, name, answer);
    } catch (error) {
      const choices = error instanceof Question ? Object.entries(error.choices) : [];
      return ask(
        messageOf(error),
        choices.map(([key, words]) => [words, () => deliver(table, source, answers, key)]),
      );
    }
    const { column, columns = [] } = table as Partial<SampleTable>;
    const others = columns.filter((other) => other !== column).slice(0, 12);
    const switches = others.map((other) =>
      button(other, () => read(source, { ...answers, column: other })),
    );
    const decimal = otherMark(table.notes);
    const reread =
      decimal && button(wordsFor("decimal", decimal), () => read(source, { ...answers, decimal }));
    box.value = "";
    useBox.hidden = true;
    fill(problem);
    fill(
      report,
      h("p", {}, `Read ${sizeOf(table)} from ${name}.`),
      ...reportParts(table),
      reread && choiceRow("Read it again:", reread),
      others.length > 0 && choiceRow("Other columns:", ...switches),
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
      if ("table" in reply) return await deliver(reply.table, source, answers);
      const { message, option = "", choices } = reply;
      const again = (choice: string | number) => () =>
        read(source, { ...answers, [option]: choice });
      // The buttons take the place of the last sentence, which is for programmers.
      const cause = option
        ? `${message.slice(0, message.lastIndexOf(` Set ${option} to`))} Choose:`
        : message;
      ask(
        cause,
        choices.map((choice) => [wordsFor(option, choice), again(choice)]),
      );
    } catch (error) {
      if (!controller.signal.aborted) ask(messageOf(error), []);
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
    problem,
    report,
  );
  acceptDrops(element, read);
  return { element, read, clear: () => [problem, report].forEach((part) => void fill(part)) };
}
