// What the dialogs for sharing a view and a lesson are made of.

import "./share.css";
import { messageOf, sentence } from "../../state/text.ts";
import { button, type Child, h, setText } from "../../ui/dom.ts";

export const line = (...content: Child[]) => h("div", { class: "share-line" }, ...content);

type Attempt = (lead: string, work: () => unknown) => Promise<void>;

/** A place for a failure, and a way to run work that may end in one. */
export function guarded(): [HTMLElement, Attempt] {
  const problem = h("p", { class: "problem", role: "alert" });
  const attempt: Attempt = async (lead, work) => {
    setText(problem, "");
    try {
      await work();
    } catch (error) {
      setText(problem, `${lead}: ${sentence(messageOf(error))}`);
    }
  };
  return [problem, attempt];
}

/** Where the clipboard is closed to the page, the button selects the text in `box`. */
export function copyButton(
  what: string,
  text: () => string,
  box: HTMLInputElement | HTMLTextAreaElement,
): HTMLElement {
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text());
      element.textContent = "Copied";
    } catch {
      box.select();
      element.textContent = "Selected";
    }
    setTimeout(() => (element.textContent = "Copy"), 2000);
  };
  const element = button("Copy", copy, { "aria-label": `Copy ${what}`, "aria-live": "polite" });
  return element;
}

/** A box of text to take away, and then its button. */
export function copyLine(label: string, text: string): HTMLElement {
  const box: HTMLInputElement = h("input", {
    type: "text",
    readonly: true,
    value: text,
    "aria-label": label,
    onfocus: () => box.select(),
  });
  return line(
    box,
    copyButton(`the ${label.toLowerCase()}`, () => box.value, box),
  );
}
