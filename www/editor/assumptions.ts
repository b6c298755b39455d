// What a reader assumed, each with buttons for the other ways to read the table.

import type { Assumption, TableReport } from "../lib/tables.ts";
import { FORM_TITLES } from "../state/problem/forms.ts";
import { button, type Child, h } from "../ui/dom.ts";

/** Reads the table again, with these options over those set so far. */
export type Reread = (options: Record<string, unknown>) => void;

const MOST_CHOICES = 40;

const CHOICE_WORDS: Record<string, Record<string, string>> = {
  decimal: { ".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5" },
  delimiter: { ",": "Separate columns", " ": "Separate columns", none: "One number on each line" },
  firstRow: { headings: "A header", values: "The first value" },
  rates: { percent: "Percent: 7 is 7%", fractions: "Fractions: 0.07 is 7%" },
  kind: { correlation: "Correlations", covariance: "A covariance" },
  missing: { zero: "Take them as uncorrelated" },
  scale: { keep: "Keep the figures as written", apply: "Multiply them out" },
  form: FORM_TITLES,
};

function wordsFor(option: string, choice: string | number): string {
  if (typeof choice === "number") return `${100 * choice}%`;
  return CHOICE_WORDS[option]?.[choice] ?? choice;
}

/** A button for each value of one of the reader's options. */
export function choiceButtons(
  option: string,
  choices: (string | number)[],
  reread: Reread,
): Child[] {
  return choices
    .slice(0, MOST_CHOICES)
    .map((choice) => button(wordsFor(option, choice), () => reread({ [option]: choice })));
}

export const choiceRow = (...buttons: Child[]) => h("div", { class: "choices" }, ...buttons);

function item(note: string, assumption: Assumption | undefined, reread: Reread): HTMLElement {
  const { option, choices = [], alternatives = [] } = assumption ?? {};
  const buttons = [
    ...(option ? choiceButtons(option, choices, reread) : []),
    ...alternatives.map(({ label, options }) => button(label, () => reread({ ...options }))),
  ];
  return h("li", {}, h("span", {}, note), ...buttons);
}

/** The assumptions that can change the answer, in a box, and then the other notes. */
export function assumptionParts(
  { notes = [], assumptions = [] }: Partial<TableReport>,
  reread: Reread,
): Child[] {
  // Whoever takes the table may add notes, which have no assumption.
  const isDoubt = (index: number) => index < assumptions.length && !assumptions[index].harmless;
  const items = notes.map((note, index) => item(note, assumptions[index], reread));
  const doubts = items.filter((_, index) => isDoubt(index));
  const others = items.filter((_, index) => !isDoubt(index));
  const title = `Check ${doubts.length === 1 ? "this, as it" : "these, as they"} can change the answer`;
  return [
    doubts.length > 0 && h("div", { class: "assumed" }, h("p", {}, title), h("ul", {}, ...doubts)),
    others.length > 0 && h("ul", { class: "remarks" }, ...others),
  ];
}
