// Controls other than sliders, each tied to the state.

import type { Binding, State } from "../state/state.ts";
import { formatNumber, messageOf, sentence } from "../state/text.ts";
import { type BoxKind, readTypedNumber } from "../state/typed-number.ts";
import { units } from "../state/units.ts";
import { assign, type Child, h, setText, uniqueId } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";

interface FieldOptions<T> {
  name: string;
  label: string;
  value: Binding<T>;
}

interface ChoiceOptions<T extends string> extends FieldOptions<T> {
  /** Each value with the words for it. */
  choices: Record<T, string>;
}

/** The line under a control that says why a change was refused. */
export function problemLine(page: Page): HTMLElement {
  const problem = h("p", { class: "problem", role: "alert" });
  page.onReplace(() => setText(problem, ""));
  return problem;
}

/** Changes the state, or says in `problem` why that is not allowed. */
export function attempt(page: Page, problem: HTMLElement, change: (state: State) => State): void {
  try {
    page.update(change);
    setText(problem, "");
  } catch (error) {
    setText(problem, sentence(messageOf(error)));
  }
}

export function checkbox(page: Page, { name, label, value }: FieldOptions<boolean>): HTMLElement {
  const onchange = (): void => page.update((state) => value.set(state, input.checked));
  const input = h("input", { type: "checkbox", name, onchange });
  page.watch((state) => {
    input.checked = value.get(state);
  });
  return h("label", { class: "check" }, input, label);
}

export function menu<T extends string>(
  page: Page,
  { name, label, value, choices }: ChoiceOptions<T>,
): HTMLElement {
  const id = uniqueId();
  const problem = problemLine(page);
  const onchange = () => {
    attempt(page, problem, (state) => value.set(state, select.value as T));
    select.value = value.get(page.state);
  };
  const options = Object.entries<string>(choices).map(([key, text]) =>
    h("option", { value: key }, text),
  );
  const select = h("select", { id, name, onchange }, ...options);
  page.watch((state) => assign(select, { value: value.get(state) }));
  return h("div", { class: "field" }, h("label", { for: id }, label), select, problem);
}

/** Has a menu list one of its choices only while a condition holds. */
export function offerOnly(
  page: Page,
  field: HTMLElement,
  choice: string,
  condition: (state: State) => boolean,
): void {
  const option = field.querySelector(`option[value="${choice}"]`) as HTMLOptionElement;
  page.watch((state) => assign(option, { disabled: !condition(state), hidden: !condition(state) }));
}

/** Two or three choices side by side. */
export function switcher<T extends string>(
  page: Page,
  { name, label, value, choices }: ChoiceOptions<T>,
): HTMLElement {
  const id = uniqueId();
  const options = Object.entries<string>(choices).map(([key, text]) => {
    const onchange = () => page.update((state) => value.set(state, key as T));
    const input = h("input", { type: "radio", name, value: key, onchange });
    page.watch((state) => {
      input.checked = value.get(state) === key;
    });
    return h("label", {}, input, text);
  });
  const attributes = { class: "field", role: "radiogroup", "aria-labelledby": id };
  return h(
    "div",
    attributes,
    h("span", { id }, label),
    h("div", { class: "switcher" }, ...options),
  );
}

interface NumberOptions extends FieldOptions<number> {
  /** What may be typed. By default that is any amount or fraction. */
  kind?: BoxKind;
}

export function numberField(
  page: Page,
  { name, label, value, kind = "weight" }: NumberOptions,
): HTMLElement {
  const id = uniqueId();
  const problem = problemLine(page);
  const onchange = (): void =>
    attempt(page, problem, (state) => {
      const { unit, currency } = units.get(state);
      return value.set(state, readTypedNumber(input.value, kind, unit === "money" ? currency : ""));
    });
  const input = h("input", {
    type: "text",
    class: "number",
    id,
    name,
    autocomplete: "off",
    onchange,
  });
  let shown: number | undefined;
  page.watch((state) => {
    const number = value.get(state);
    if (number !== shown) input.value = Number.isFinite(number) ? formatNumber(number, 12) : "";
    shown = number;
  });
  return h("div", { class: "field" }, h("label", { for: id }, label), input, problem);
}

/** Controls under a heading in the side panel. */
export function group(title: string, ...controls: Child[]): HTMLElement {
  const id = uniqueId();
  return h(
    "div",
    { class: "group", role: "group", "aria-labelledby": id },
    h("h2", { id }, title),
    ...controls,
  );
}

/** Controls that are folded away until they are asked for. */
export function folded(title: string, ...controls: Child[]): HTMLElement {
  return h(
    "details",
    { class: "folded" },
    h("summary", {}, title),
    h("div", { class: "group" }, ...controls),
  );
}

/** The controls that most readers never need. A panel has at most one such group for each heading. */
export function more(...controls: Child[]): HTMLElement {
  return folded("More", ...controls);
}

/** Controls that are on the page only while a condition holds. */
export function when(
  page: Page,
  condition: (state: State) => boolean,
  ...controls: Node[]
): HTMLElement {
  const element = h("div", { class: "when" });
  page.watch((state) => {
    const isShown = condition(state);
    if (isShown !== element.hasChildNodes()) element.replaceChildren(...(isShown ? controls : []));
  });
  return element;
}
