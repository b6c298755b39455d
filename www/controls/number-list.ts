// A box for typing a short list of numbers.

import type { Binding } from "../state/state.ts";
import { readTypedNumber } from "../state/typed-number.ts";
import { h, setText, uniqueId } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { attempt, problemLine } from "./fields.ts";

interface NumberListOptions {
  name: string;
  label: string;
  /** What an empty list means. */
  placeholder: string;
  value: Binding<number[]>;
}

/** A bare comma could be a decimal one, so it separates nothing. */
function parse(text: string): number[] {
  const words = text.split(/[,;]?\s+|;|,$/).filter(Boolean);
  return words.map((word) => {
    if (word.includes(","))
      throw new Error(
        `“${word.slice(0, 40)}” is not a number, or is several. Write them like 0.5 1 2e-3, with spaces between`,
      );
    return readTypedNumber(word, "amount");
  });
}

export function numberList(
  page: Page,
  { name, label, placeholder, value }: NumberListOptions,
): HTMLElement {
  const id = uniqueId();
  const problem = problemLine(page);
  const onchange = (): void =>
    attempt(page, problem, (state) => value.set(state, parse(input.value)));
  const input = h("input", { type: "text", id, name, placeholder, autocomplete: "off", onchange });
  let shown = "";
  page.watch((state) => {
    const text = value.get(state).join(" ");
    if (text === shown) return;
    input.value = shown = text;
    setText(problem, "");
  });
  return h("div", { class: "field" }, h("label", { for: id }, label), input, problem);
}
