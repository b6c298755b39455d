// What the card and the handout both say of a lesson. All of it goes on the page as text.

import { h } from "../ui/dom.ts";
import { typeset } from "../ui/formulas.ts";
import type { Lesson } from "./format.ts";
import type { NamedLesson } from "./play.ts";

export const titleOf = ({ title }: Lesson) => title.trim() || "Untitled lesson";

/** Marks a lesson that is not built in. Anyone can type any name, so the mark does not vouch for it. */
export function authorshipOf({ packed, author }: NamedLesson): string | undefined {
  if (packed === undefined) return undefined;
  const name = author?.trim();
  return `Not one of lnsum’s own lessons. ${name ? `Signed “${name}”.` : "Its author gave no name."}`;
}

/** A formula that cannot be typeset is shown as it was typed. */
export function formulaOf(tex: string): HTMLElement {
  try {
    return typeset(tex);
  } catch {
    return h("code", { class: "formula" }, tex);
  }
}
