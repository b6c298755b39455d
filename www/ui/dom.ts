// Builds elements. Strings always become text, never markup.

export type Child = Node | string | false | null | undefined;

type Attributes = Record<
  string,
  string | number | boolean | undefined | ((event: never) => unknown)
>;

/** An attribute that is `false` or `undefined` is left out; `onclick` and its like add listeners. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function")
      element.addEventListener(name.slice(2), value as EventListener);
    else if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/** Replaces an element's children. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

/** Leaves equal text alone, so that a live region does not repeat itself. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Assigns only what differs: even an equal value would cost a layout in each frame of a drag. */
export function assign<E extends Element>(element: E, properties: Partial<E>): void {
  for (const key of Object.keys(properties) as (keyof E)[]) {
    if (element[key] !== properties[key]) element[key] = properties[key] as E[keyof E];
  }
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Node[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

let ids = 0;

export function uniqueId(): string {
  return `id-${++ids}`;
}

/** A part of a dialog or a report, under its title. */
export const section = (title: string, ...content: Child[]) =>
  h("section", {}, h("h3", {}, title), ...content);

/** A paragraph of small print. */
export const hint = (text: string) => h("p", { class: "hint" }, text);

export function button(
  label: Child,
  onclick: (event: MouseEvent) => unknown,
  attributes: Attributes = {},
): HTMLButtonElement {
  return h("button", { type: "button", onclick, ...attributes }, label);
}
