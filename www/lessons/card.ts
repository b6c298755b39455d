// The step of a lesson that is on show.

import { display } from "../state/settings.ts";
import { button, fill, h } from "../ui/dom.ts";
import { typeset } from "../ui/formulas.ts";
import { iconButton } from "../ui/icons.ts";
import type { Page } from "../ui/view.ts";
import { LESSONS } from "./index.ts";
import { type NamedLesson, stateAt } from "./play.ts";
import "./lessons.css";

export function showLessons(page: Page, slot: HTMLElement, leave: () => void): void {
  /** The reader's choice, for the step that answers the question. */
  let prediction: number | undefined;
  let shown = "";

  function go(
    text: string,
    lesson: NamedLesson,
    step: number,
    kind = "",
    choice?: number,
  ): HTMLElement {
    const move = () => {
      prediction = choice;
      page.update((state) => stateAt(lesson, step, state));
    };
    return button(text, move, { class: kind });
  }

  function onwards(lesson: NamedLesson, step: number): HTMLElement {
    const toEnd = lesson.steps.length - step;
    if (toEnd > 0) return go(toEnd > 1 ? "Next" : "Show me", lesson, step + 1, "primary");
    const next = LESSONS[LESSONS.indexOf(lesson) + 1];
    return next
      ? go("Next lesson", next, 1, "primary")
      : button("Finish", leave, { class: "primary" });
  }

  function card(lesson: NamedLesson, step: number): HTMLElement {
    const steps = lesson.steps;
    const current = steps[step - 1];
    const verdict = prediction === steps[step - 2]?.question?.right ? "Right. " : "Not quite. ";
    const opening = current.question
      ? "Predict, then try. "
      : prediction !== undefined && current.isAnswer && verdict;
    return h(
      "section",
      { class: "lesson", "aria-label": "Lesson" },
      h(
        "div",
        { class: "row" },
        h("h2", {}, lesson.title),
        h("span", { class: "hint" }, `Step ${step} of ${steps.length}`),
      ),
      h(
        "div",
        { class: "lesson-text", tabindex: -1 },
        h("p", {}, opening && h("b", {}, opening), current.text),
        current.tex && typeset(current.tex),
      ),
      current.question &&
        h(
          "div",
          { class: "row" },
          ...current.question.choices.map((text, index) =>
            go(text, lesson, step + 1, "choice", index),
          ),
        ),
      h(
        "div",
        { class: "row lesson-moves" },
        step > 1 && go("Previous", lesson, step - 1),
        onwards(lesson, step),
        iconButton("close", "Leave the lesson", leave),
      ),
    );
  }

  page.watch((state) => {
    const place = display.get(state).lesson;
    const lesson = LESSONS.find(({ id }) => id === place?.id);
    const step = lesson && place ? lesson.steps[place.step - 1] : undefined;
    if (JSON.stringify(place) !== shown) {
      shown = JSON.stringify(place);
      const problem = h(
        "p",
        { class: "problem", role: "alert" },
        `This link names a step that no lesson has: ${place?.id}, step ${place?.step}.`,
      );
      fill(slot, place && (lesson && step ? card(lesson, place.step) : problem));
      // Screen readers read the new step, and Tab goes on to its buttons. An embedded page must not take the focus.
      if (document.hasFocus()) slot.querySelector<HTMLElement>(".lesson-text")?.focus();
    }
  });
}
