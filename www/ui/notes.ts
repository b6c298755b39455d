import { sentence } from "../state/text.ts";
import { button, fill, h } from "./dom.ts";
import { type Pen, swatch } from "./pens.ts";
import { withPowers } from "./powers.ts";

/** A broken condition, or the reason why a curve is missing. */
export interface Note {
  pen?: Pen;
  text: string;
  /** Set for a remark, where nothing is wrong. */
  isCalm?: boolean;
  /** A button that acts on the note. */
  offer?: { label: string; accept(): void };
}

interface Box extends Pick<Note, "isCalm" | "offer"> {
  pens: Pen[];
  texts: string[];
}

/** Each text once, in one box with whatever else is said of the same curves. */
function boxesOf(notes: Note[]): Box[] {
  const boxes = new Map<string, Box>();
  for (const text of new Set(notes.map((note) => note.text))) {
    const pens = [...new Set(notes.flatMap((note) => (note.text === text && note.pen) || []))];
    const { isCalm, offer } = notes.find((note) => note.text === text) as Note;
    const key = (!isCalm && !offer && pens.map(({ label }) => label).join()) || text;
    boxes.set(key, {
      pens,
      isCalm,
      offer,
      texts: [...(boxes.get(key)?.texts ?? []), sentence(text)],
    });
  }
  return [...boxes.values()];
}

function paragraph({ pens, texts, isCalm, offer }: Box): HTMLElement {
  const names = pens.map((pen) => h("span", {}, swatch(pen), pen.label));
  return h(
    "p",
    { class: isCalm && "calm" },
    pens.length > 0 && h("strong", {}, ...names),
    ...withPowers(texts.join(" ")),
    offer && " ",
    offer && button(offer.label, offer.accept),
  );
}

/** A list of notes to put beside a plot. It takes no room while it is empty. */
export function createNotes(): { element: HTMLElement; show(notes: Note[]): void } {
  const element = h("div", { class: "notes", role: "status" });
  let shown = "";
  return {
    element,
    show(notes) {
      const key = JSON.stringify(notes);
      if (key !== shown) fill(element, ...boxesOf(notes).map(paragraph));
      shown = key;
    },
  };
}
