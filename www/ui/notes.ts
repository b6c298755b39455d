import { type Pen, swatch } from "../figure/pens.ts";
import { fill, h } from "./dom.ts";
import { sentence } from "./format.ts";

/** A broken condition, or the reason why a curve is missing. */
export interface Note {
  pen?: Pen;
  text: string;
}

/** A list of notes to put beside a plot. It takes no room while it is empty. */
export function createNotes(): { element: HTMLElement; show(notes: Note[]): void } {
  const element = h("div", { class: "notes", role: "status" });
  let shown = "";
  const paragraph = ({ pen, text }: Note) =>
    h("p", {}, pen && h("strong", {}, swatch(pen), pen.label), sentence(text));
  return {
    element,
    show(notes) {
      const key = JSON.stringify(notes);
      if (key !== shown) fill(element, ...notes.map(paragraph));
      shown = key;
    },
  };
}
