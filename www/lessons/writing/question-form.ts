// The part of a step's form in which its question and choices are written.

import { button, fill, h, uniqueId } from "../../ui/dom.ts";
import { iconButton } from "../../ui/icons.ts";
import { LIMITS, type Question } from "../format.ts";
import { textBox } from "./text-box.ts";

const BLANK: Question = { choices: ["", ""], right: 0 };

/** The question without one choice. The right one stays ticked, unless it is the one removed. */
function withoutChoice(question: Question, index: number): Question {
  const { choices, right } = question;
  const moved = right > index ? right - 1 : right;
  return { ...question, choices: choices.toSpliced(index, 1), right: right === index ? 0 : moved };
}

/** `set` gets the question after each change, and `undefined` when it is switched off. */
export function questionForm(
  initial: Question | undefined,
  set: (question: Question | undefined) => void,
): HTMLElement {
  let question = initial ?? BLANK;
  const name = uniqueId();
  const rows = h("div", { class: "choice-rows" });

  function edit(changes: Partial<Question>): void {
    question = { ...question, ...changes };
    set(question);
  }

  /** For a change in the number of choices. */
  function redraw(changed: Question): void {
    edit(changed);
    draw();
    [...rows.querySelectorAll<HTMLElement>("[type=text]")].at(-1)?.focus();
  }

  function row(choice: string, index: number): HTMLElement {
    const title = `Choice ${index + 1}`;
    const tick = h("input", {
      type: "radio",
      name,
      checked: index === question.right,
      "aria-label": `${title} is right`,
      onchange: () => edit({ right: index }),
    });
    const box: HTMLInputElement = h("input", {
      type: "text",
      value: choice,
      maxlength: LIMITS.choice,
      "aria-label": title,
      oninput: () => edit({ choices: question.choices.with(index, box.value) }),
    });
    const remove = iconButton("close", `Remove choice ${index + 1}`, () =>
      redraw(withoutChoice(question, index)),
    );
    remove.disabled = question.choices.length <= BLANK.choices.length;
    return h("div", {}, tick, box, remove);
  }

  function draw(): void {
    const { choices } = question;
    const add = button("Add a choice", () =>
      redraw({ ...question, choices: [...question.choices, ""] }),
    );
    fill(rows, ...choices.map(row), choices.length < LIMITS.choices && add);
  }

  const fields = h(
    "div",
    { class: "question-form", hidden: !initial },
    textBox({
      label: "Question",
      value: question.text,
      limit: LIMITS.text,
      placeholder: "Leave it empty if the caption asks it",
      set: (text) => edit({ text: text || undefined }),
    }),
    h("p", {}, `Up to ${LIMITS.choices} choices. Tick the right one.`),
    rows,
  );
  const onchange = () => {
    fields.hidden = !asks.checked;
    set(asks.checked ? question : undefined);
  };
  const asks = h("input", { type: "checkbox", checked: Boolean(initial), onchange });
  draw();
  return h("div", {}, h("label", { class: "check" }, asks, "Ask a question"), fields);
}
