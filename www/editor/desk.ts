// What the parts of the editor share: the draft, and the ways to change it.

import type { TaskOptions } from "../compute/task-queue.ts";
import { formatNumber } from "../state/text.ts";
import { h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import type { Conversions } from "./conversions.ts";
import type { Draft } from "./draft.ts";

export interface Desk {
  readonly page: Page;
  readonly draft: Draft;
  /** Whether the user has set the dependence since the editor opened. */
  hasOwnDependence: boolean;
  /** Whether a table of terms was opened, which makes the old thresholds meaningless. */
  hasNewTerms: boolean;
  /** The currency that the last table of terms was written in. */
  currency?: string;
  /** After a change that the boxes already show. */
  edit(draft: Draft): void;
  /** After a change that needs the tables drawn again. */
  replace(draft: Draft): void;
  /** Leaves the draft as it is, and says why. */
  refuse(reason: string): void;
  /** Restates the same model in other figures, or says why that cannot be done. */
  restate(change: (draft: Draft) => Promise<Draft>): void;
}

export function convert<Name extends keyof Conversions>(
  page: Page,
  name: Name,
  inputs: Parameters<Conversions[Name]>,
  options?: TaskOptions,
): Promise<ReturnType<Conversions[Name]>> {
  return page.ask("convert", { name, inputs }, options);
}

export const boxText = (value: number, digits = 10) =>
  Number.isFinite(value) ? formatNumber(value, digits) : "";

/** A box for a number. It shows a rounded value, but the draft keeps every digit until it is edited. */
export function numberBox(
  label: string,
  value: number,
  set: (value: number) => void,
  digits?: number,
): HTMLInputElement {
  const oninput = () => set(input.valueAsNumber);
  const input: HTMLInputElement = h("input", {
    type: "number",
    step: "any",
    "aria-label": label,
    value: boxText(value, digits),
    oninput,
  });
  return input;
}

export function select<T extends string>(
  label: string,
  choices: Partial<Record<T, string>>,
  value: string,
  set: (value: T) => void,
): HTMLSelectElement {
  const options = Object.entries<string | undefined>(choices).map(([key, text]) =>
    h("option", { value: key }, text),
  );
  const element: HTMLSelectElement = h(
    "select",
    { "aria-label": label, onchange: () => set(element.value as T) },
    ...options,
  );
  element.value = value;
  return element;
}

/** Cells copied from a spreadsheet are read as a table, wherever in `section` they are pasted. */
export function readPastedCells(section: HTMLElement, read: (text: string) => void): void {
  section.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!/[\t\r\n]/.test(text.trim())) return;
    event.preventDefault();
    read(text);
  });
}
