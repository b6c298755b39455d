// The editor's boxes and menus.

import type { InputMeasure } from "../state/problem/measures.ts";
import { formatNumber, messageOf } from "../state/text.ts";
import { type BoxKind, readTypedNumber } from "../state/typed-number.ts";
import { h } from "../ui/dom.ts";

/** Which signs and words may be typed with each kind of figure. */
export const BOX_KINDS: Record<InputMeasure, BoxKind> = {
  log: "number",
  amount: "amount",
  "amount-or-zero": "amount",
  "signed-amount": "amount",
  growth: "fraction",
  signed: "weight",
  spread: "fraction",
  factor: "number",
  return: "percent",
  rate: "percent",
  volatility: "percent",
  level: "decibels",
  "level-spread": "decibels",
  probability: "fraction",
  frequency: "weight",
  correlation: "fraction",
  whole: "number",
  years: "number",
  "whole-years": "number",
};

export interface BoxOptions {
  label: string;
  kind: BoxKind;
  value: number | undefined;
  /** Gets NaN while the box is empty, or holds no number. */
  set(value: number): void;
  /** For a figure that may be left out: called in place of `set` when the box is emptied. */
  clear?(): void;
  /** The page's currency. An amount in any other is refused. */
  currency?: string;
  digits?: number;
  size?: "short" | "medium";
}

export const boxText = (value: number | undefined, digits = 10) =>
  value !== undefined && Number.isFinite(value) ? formatNumber(value, digits) : "";

/** A box for a number. It shows a rounded value, but the draft keeps every digit until it is edited. */
export function numberBox(options: BoxOptions): HTMLInputElement {
  const { label, kind, value, set, clear, currency, digits, size } = options;
  const shown = boxText(value, digits);

  function typedNumber(): number {
    input.setCustomValidity("");
    if (input.value.trim() === "") return Number.NaN;
    // Typing the figure that was shown undoes an edit, so it brings back the hidden digits too.
    if (input.value === shown && value !== undefined) return value;
    try {
      return readTypedNumber(input.value, kind, currency);
    } catch (error) {
      input.setCustomValidity(messageOf(error));
      return Number.NaN;
    }
  }

  function oninput(): void {
    const number = typedNumber();
    if (clear && input.value.trim() === "") clear();
    else set(number);
  }

  /** Shows how a spelling such as "85k" or "(80,000)" was read. */
  function onchange(): void {
    if (input.value !== shown) input.value = boxText(typedNumber(), 15) || input.value;
  }

  const input: HTMLInputElement = h("input", {
    type: "text",
    class: size ? `number ${size}` : "number",
    "aria-label": label,
    placeholder: clear && "none",
    autocomplete: "off",
    spellcheck: "false",
    value: shown,
    oninput,
    onchange,
  });
  return input;
}

/** Why the first box in `scope` that holds no number could not be read. */
export function typingFault(scope: Element): string | undefined {
  const box = scope.querySelector<HTMLInputElement>("input.number:invalid");
  return box ? `${box.getAttribute("aria-label")}: ${box.validationMessage}` : undefined;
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
