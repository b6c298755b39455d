// The question, and the numbers that it asks about. An input is on show only while it is used.

import { checkbox, group, menu, more, numberField, switcher, when } from "../../controls/fields.ts";
import { type Asked, askedOf, type Used } from "../../state/asked.ts";
import { figures } from "../../state/settings.ts";
import { type Answers, answers, type Question, STARTS_FROM } from "../../state/slices/answers.ts";
import type { Binding, State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";
import type { Page } from "../../ui/view.ts";
import { valueBox } from "./value-box.ts";

const QUESTION_TITLES: Record<Question, string> = {
  above: "Probability above",
  below: "Probability below",
  between: "Probability between",
  "value-at-risk": "Value at risk",
  "expected-shortfall": "Expected shortfall",
  percentile: "Percentile",
  "lower-tail-mean": "Lower tail mean",
  "upper-tail-mean": "Upper tail mean",
  "stop-loss": "Stop-loss",
};

/** A setting that shows what is in use, also while it is left open. */
const filledIn = <Key extends keyof Answers>(key: Key): Binding<Asked[Key]> => ({
  get: (state) => askedOf(state)[key],
  set: (state, value) => answers.set(state, { [key]: value }),
});

/** A zoom on one picture or axis means nothing on another. */
export const unzooming = <Key extends "axis" | "picture">(key: Key): Binding<Asked[Key]> => ({
  get: (state) => askedOf(state)[key],
  set(state, value) {
    const zoom = figures.get(state).zoom.filter((range) => !range.axis.startsWith("answers"));
    return figures.set(answers.set(state, { [key]: value }), { zoom });
  },
});

const startsFrom =
  (...starts: (typeof STARTS_FROM)[Question][]) =>
  (state: State) =>
    starts.includes(STARTS_FROM[answers.get(state).question]);

const isRisk = startsFrom("confidence");

export function questionControls(page: Page): { element: HTMLElement; show(used: Used): void } {
  const threshold = valueBox(page, "x", "Threshold");
  const otherEnd = valueBox(page, "upTo", "Other end");
  const today = valueBox(page, "today", "Today’s value");
  const percentField = (name: "percent" | "confidence", label: string) =>
    numberField(page, { name, label, value: answers.bind(name) });
  const element = group(
    "Your question",
    menu(page, {
      name: "question",
      label: "Find",
      value: answers.bind("question"),
      choices: QUESTION_TITLES,
    }),
    when(page, startsFrom("threshold", "interval"), threshold.element),
    when(page, startsFrom("interval"), otherEnd.element),
    when(page, startsFrom("percent"), percentField("percent", "Percentile, in %")),
    when(
      page,
      isRisk,
      switcher(page, {
        name: "bad",
        label: "Which is bad?",
        value: filledIn("bad"),
        choices: { low: "Low", high: "High" },
      }),
      percentField("confidence", "Confidence, in %"),
    ),
    when(page, (state) => isRisk(state) && !isInDecibels(state), today.element),
    more(
      when(
        page,
        (state) => answers.get(state).picture === "density" && !isInDecibels(state),
        switcher(page, {
          name: "axis",
          label: "Axis",
          value: unzooming("axis"),
          choices: { linear: "Linear", log: "Log" },
        }),
      ),
      checkbox(page, {
        name: "more-fits",
        label: "Schwartz–Yeh and MGF matching",
        value: filledIn("moreFits"),
      }),
      checkbox(page, { name: "all-digits", label: "All digits", value: answers.bind("allDigits") }),
    ),
  );
  return {
    element,
    show(used) {
      for (const box of [threshold, otherEnd, today]) box.show(used);
    },
  };
}
