// The question, and the numbers that it asks about. A setting is on show only while it is used.

import { checkbox, group, more, switcher, when } from "../../controls/fields.ts";
import { problemOf } from "../../state/problem/current.ts";
import { figures } from "../../state/settings.ts";
import { type Answers, answers, type Question } from "../../state/slices/answers.ts";
import type { Binding, State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";
import { assign, fill, h, uniqueId } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import { type Asked, askedOf, type Used } from "./asked.ts";
import { definitionOf, questionIn, questionsOf, showsDistribution } from "./kinds.ts";
import type { Parameter } from "./question.ts";
import { type BoxKey, valueBox } from "./value-box.ts";

/** In the order of the panel. */
const BOXES: BoxKey[] = ["x", "upTo", "limit", "discount", "percent", "confidence", "today"];

/** A setting that shows what is in use, also while it is left open. */
const filledIn = <Key extends keyof Answers>(key: Key): Binding<Asked[Key]> => ({
  get: (state) => askedOf(state)[key],
  set: (state, value) => answers.set(state, { [key]: value }),
});

/** A zoom on one picture or axis means nothing on another. */
export const unzooming = <Key extends "axis" | "picture" | "paper">(
  key: Key,
): Binding<Asked[Key]> => ({
  get: (state) => askedOf(state)[key],
  set(state, value) {
    const zoom = figures.get(state).zoom.filter((range) => !range.axis.startsWith("answers"));
    return figures.set(answers.set(state, { [key]: value }), { zoom });
  },
});

/** The label of a setting, if the question asks for it. Levels in dB have no value today. */
function labelOf(state: State, parameter: Parameter): string | undefined {
  if (parameter === "today" && isInDecibels(state)) return undefined;
  return definitionOf({ problem: problemOf(state), question: questionIn(state) }).asks[parameter];
}

/** It lists the questions of the problem's kind. */
function questionMenu(page: Page): HTMLElement {
  const id = uniqueId();
  const onchange = (): void =>
    page.update((state) => answers.set(state, { question: select.value as Question }));
  const select = h("select", { id, name: "question", onchange });
  let listed = "";
  page.watch((state) => {
    const problem = problemOf(state);
    const choices = questionsOf(problem).flatMap((question) => {
      const { title } = definitionOf({ problem, question });
      return title ? [{ value: question, title }] : [];
    });
    if (JSON.stringify(choices) !== listed)
      fill(select, ...choices.map(({ value, title }) => h("option", { value }, title)));
    listed = JSON.stringify(choices);
    const question = questionIn(state);
    const { title, rows } = definitionOf({ problem, question });
    assign(select, { value: title ? question : rows[0] });
  });
  return h("div", { class: "field" }, h("label", { for: id }, "Find"), select);
}

function moreControls(page: Page): HTMLElement {
  const draws = (state: State, isDensity: boolean) =>
    showsDistribution(problemOf(state)) && (askedOf(state).picture === "density") === isDensity;
  const flag = (name: string, label: string, value: Binding<boolean>) =>
    checkbox(page, { name, label, value });
  return more(
    when(
      page,
      (state) => draws(state, true) && !isInDecibels(state),
      switcher(page, {
        name: "axis",
        label: "Axis",
        value: unzooming("axis"),
        choices: { linear: "Linear", log: "Log" },
      }),
    ),
    when(
      page,
      (state) => draws(state, false),
      flag("paper", "Probability paper", unzooming("paper")),
    ),
    flag("errors", "Each answer’s error", answers.bind("errors")),
    flag("all-digits", "All digits", answers.bind("allDigits")),
    flag("fenton", "Fenton–Wilkinson", answers.bind("fenton")),
    flag("more-fits", "Schwartz–Yeh and MGF matching", filledIn("moreFits")),
  );
}

export function questionControls(page: Page): { element: HTMLElement; show(used: Used): void } {
  const boxes = BOXES.map((key) => ({ key, ...valueBox(page, key) }));
  const ifAsked = (parameter: Parameter, control: HTMLElement) =>
    when(page, (state) => labelOf(state, parameter) !== undefined, control);
  const badSide = switcher(page, {
    name: "bad",
    label: "Which is bad?",
    value: filledIn("bad"),
    choices: { low: "Low", high: "High" },
  });
  const relabel = () => {
    for (const box of boxes) box.setLabel(labelOf(page.state, box.key) ?? "");
  };
  page.watch(relabel);
  return {
    element: group(
      "Your question",
      questionMenu(page),
      ifAsked("bad", badSide),
      ...boxes.map(({ key, element }) => ifAsked(key, element)),
      moreControls(page),
    ),
    show(used) {
      for (const box of boxes) box.show(used);
      relabel();
    },
  };
}
