// The step of a lesson that is on show.

import { display } from "../state/settings.ts";
import { messageOf } from "../state/text.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import type { Page } from "../ui/view.ts";
import { findLesson, knownLesson, type Place } from "./find.ts";
import { answeredBy, type Question } from "./format.ts";
import { LESSONS } from "./index.ts";
import { type NamedLesson, stateAt } from "./play.ts";
import { authorshipOf, formulaOf, titleOf } from "./words.ts";
import "./lessons.css";

/** What the card needs from the page around it. */
interface Moves {
  /** `choice` is the reader's prediction, for the step that answers the question. */
  go(lesson: NamedLesson, step: number, choice?: number): void;
  leave(): void;
}

function verdictOn({ choices, right }: Question, choice: number, namesAnswer: boolean): string {
  if (choice === right) return "Right. ";
  return namesAnswer ? `Not quite: the answer is “${choices[right]}”. ` : "Not quite. ";
}

/** A choice leads to the step that answers the question. Without one, it is marked on the spot. */
function choicesOf(question: Question, goToAnswer?: (choice: number) => void): HTMLElement {
  const verdict = h("b", { role: "status" });
  const mark = (choice: number) => {
    fill(verdict, verdictOn(question, choice, true));
    for (const [index, each] of buttons.entries()) each.ariaPressed = String(index === choice);
  };
  const buttons = question.choices.map((text, index) =>
    button(text || "(blank)", () => (goToAnswer ?? mark)(index), { class: "choice" }),
  );
  return h("div", { class: "row lesson-choices" }, ...buttons, !goToAnswer && verdict);
}

function onwards(lesson: NamedLesson, step: number, { go, leave }: Moves): HTMLElement {
  const primary = (text: string, move: () => void) => button(text, move, { class: "primary" });
  if (step < lesson.steps.length)
    return primary(answeredBy(lesson, step) ? "Show me" : "Next", () => go(lesson, step + 1));
  const next = lesson.packed === undefined && LESSONS[LESSONS.indexOf(lesson) + 1];
  return next ? primary("Next lesson", () => go(next, 1)) : primary("Finish", leave);
}

/** `step` counts from 1. */
function card(lesson: NamedLesson, step: number, moves: Moves, prediction?: number): HTMLElement {
  const { text, tex, question } = lesson.steps[step - 1];
  const authorship = authorshipOf(lesson);
  const answered = answeredBy(lesson, step - 1);
  // The captions of the built-in lessons open with the right answer.
  const verdict =
    answered && prediction !== undefined && verdictOn(answered, prediction, Boolean(authorship));
  const isAnsweredNext = answeredBy(lesson, step) !== undefined;
  const opening = verdict || (isAnsweredNext && !question?.text && "Predict, then try. ");
  const goToAnswer = (choice: number) => moves.go(lesson, step + 1, choice);
  return h(
    "section",
    { class: "lesson", "aria-label": "Lesson" },
    h(
      "div",
      { class: "row lesson-head" },
      h("h2", {}, titleOf(lesson)),
      h("span", { class: "hint" }, `Step ${step} of ${lesson.steps.length}`),
      authorship && h("span", { class: "hint authorship" }, authorship),
    ),
    h(
      "div",
      { class: "lesson-text", tabindex: 0 },
      h("p", {}, opening && h("b", {}, opening), text),
      tex && formulaOf(tex),
      question?.text && h("p", { class: "lesson-question" }, question.text),
    ),
    question && choicesOf(question, isAnsweredNext ? goToAnswer : undefined),
    h(
      "div",
      { class: "row lesson-moves" },
      step > 1 && button("Previous", () => moves.go(lesson, step - 1)),
      onwards(lesson, step, moves),
      iconButton("close", "Leave the lesson", moves.leave),
    ),
  );
}

export function showLessons(page: Page, slot: HTMLElement, leave: () => void): void {
  let prediction: number | undefined;
  let shown: Place | null = null;

  function go(lesson: NamedLesson, step: number, choice?: number): void {
    prediction = choice;
    page.replace(stateAt(lesson, step, page.state));
    prediction = undefined;
  }

  const problem = (text: string) =>
    h("div", { class: "row" }, h("p", { class: "problem", role: "alert" }, text), exit());
  const exit = () => button("Leave the lesson", leave);

  function contentAt(place: Place, lesson?: NamedLesson): Child {
    if (lesson?.steps[place.step - 1]) return card(lesson, place.step, { go, leave }, prediction);
    const name = place.id.slice(0, 40);
    return problem(`This link names a step that no lesson has: ${name}, step ${place.step}.`);
  }

  async function show(place: Place): Promise<void> {
    let content: Child;
    try {
      content = contentAt(place, knownLesson(place) ?? (await findLesson(place)));
    } catch (error) {
      content = problem(`The lesson in this link cannot be read: ${messageOf(error)}.`);
    }
    if (place !== shown) return;
    fill(slot, content);
    // Screen readers read the new step, and Tab goes on to its buttons. An embedded page must not take the focus.
    if (document.hasFocus()) slot.querySelector<HTMLElement>(".lesson-text")?.focus();
  }

  page.watch((state) => {
    const place = display.get(state).lesson;
    const isSame = (["id", "step", "packed"] as const).every(
      (key) => place?.[key] === shown?.[key],
    );
    if (isSame) return;
    shown = place;
    if (place) void show(place);
    else fill(slot);
  });
}
