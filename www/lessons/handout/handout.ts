// A lesson on paper: each step's words and figures, with or without the answers.

import { sentence } from "../../state/text.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, type Child, fill, h, hint, setText } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import { named } from "../find.ts";
import type { Lesson, Question } from "../format.ts";
import { type NamedLesson, stateAt } from "../play.ts";
import { authorshipOf, formulaOf, titleOf } from "../words.ts";
import { snapshot } from "./snapshot.ts";
import "./handout.css";

function questionParts({ text, choices, right }: Question, withAnswers: boolean): Child[] {
  const item = (choice: string, index: number) =>
    withAnswers && index === right
      ? h("li", { class: "right" }, choice, " ✓ (right)")
      : h("li", {}, choice);
  return [text && h("p", {}, h("b", {}, text)), h("ol", { type: "a" }, ...choices.map(item))];
}

function stepSection(lesson: Lesson, index: number, picture: Child, withAnswers: boolean): Child {
  const { text, tex, question, isAnswer } = lesson.steps[index];
  const heading = h("h3", {}, `Step ${index + 1}`);
  const asked = question ? questionParts(question, withAnswers) : [];
  if (withAnswers || !isAnswer)
    return h("section", {}, heading, h("p", {}, text), tex && formulaOf(tex), picture, ...asked);
  // Of a step that gives an answer away, only its own question stays.
  return question && h("section", {}, heading, !question.text && h("p", {}, text), ...asked);
}

function sheetParts(lesson: NamedLesson, pictures: Child[], withAnswers: boolean): Child[] {
  return [
    h("h2", {}, titleOf(lesson)),
    hint(authorshipOf(lesson) ?? "A lesson of lnsum."),
    lesson.summary && h("p", {}, lesson.summary),
    ...pictures.map((picture, index) => stepSection(lesson, index, picture, withAnswers)),
  ];
}

/** The page shows each step behind the dialog, to draw it, and then goes back to where it was. */
export async function openHandout(page: Page, source: Lesson): Promise<void> {
  const lesson = await named(source);
  const pictures: Child[] = [];
  const sheet = h("article", { class: "handout-sheet" });
  const draw = (): void => fill(sheet, ...sheetParts(lesson, pictures, answers.checked));
  const answers = h("input", { type: "checkbox", onchange: draw });
  const progress = h("span", { class: "hint", role: "status" });
  const printing = button("Print, or save as PDF", () => print(), {
    class: "primary",
    disabled: true,
  });
  const dialog = openDialog("Handout", sheet);
  const hasAnswers = lesson.steps.some(({ question, isAnswer }) => question || isAnswer);
  const option = hasAnswers && h("label", { class: "check" }, answers, "With the answers");
  dialog.append(h("div", { class: "dialog-foot" }, progress, option, printing));
  dialog.classList.add("handout", "printed");
  const closing = new AbortController();
  dialog.addEventListener("close", () => closing.abort());

  function report(): void {
    const { length } = lesson.steps;
    const isDone = pictures.length === length;
    setText(progress, isDone ? "" : `Drawing step ${pictures.length + 1} of ${length}…`);
    printing.disabled = !isDone;
    draw();
  }

  function look(_: number, failure: string): void {
    // The page's own message goes on to speak of the picture that is still on show.
    const [reason] = failure.split(" What you see");
    const problem = `This step has no picture. ${sentence(reason)}`;
    pictures.push(failure ? h("p", { class: "problem" }, problem) : snapshot());
    report();
  }

  report();
  const states = lesson.steps.map((_, index) => stateAt(lesson, index + 1));
  await page.tour(states, look, closing.signal);
}
