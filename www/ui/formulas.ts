// Typesets formulas as MathML. It is loaded when the first one is asked for.

import temml from "temml";
import { openDialog } from "./dialog.ts";
import { h } from "./dom.ts";
import type { Formula } from "./view.ts";

export function typeset(tex: string): HTMLElement {
  const element = h("div", { class: "formula", tabindex: 0 });
  temml.render(tex, element, { displayMode: true, throwOnError: true });
  return element;
}

export function openFormulas(title: string, formulas: Formula[]): void {
  openDialog(
    `${title}: formulas`,
    ...formulas.flatMap(({ text, tex }) => [h("p", {}, text), typeset(tex)]),
  );
}
