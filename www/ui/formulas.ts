// Typesets formulas as MathML. It is loaded when the first one is asked for.

import temml from "temml";
import { h } from "./dom.ts";

/**
 * Formulas also come from strangers' lessons. Temml itself refuses links, images and styles. These
 * commands are refused too: a macro can grow without end, and labels make ids and links.
 */
const REFUSED =
  /\\([egx]?def|let|futurelet|global|(re)?newcommand|providecommand|DeclareMathOperator|label|(eq)?ref)(?![a-zA-Z])/;

/** The largest size that a formula may ask for, in em and in points. */
const MAX_SIZE: [number, number] = [10, 100];

function render(tex: string, element: HTMLElement, displayMode: boolean): HTMLElement {
  const [refused] = REFUSED.exec(tex) ?? [];
  if (refused) throw new Error(`${refused} is not allowed in a formula`);
  temml.render(tex, element, { displayMode, throwOnError: true, trust: false, maxSize: MAX_SIZE });
  return element;
}

/** A formula on a line of its own. Throws an error that says why, if the TeX cannot be read. */
export function typeset(tex: string): HTMLElement {
  return render(tex, h("div", { class: "formula", tabindex: 0 }), true);
}

export function typesetInline(tex: string): HTMLElement {
  return render(tex, h("span"), false);
}
