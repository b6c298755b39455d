// The question, and the numbers that it asks about.

import { group, menu, numberField, switcher } from "../../controls/fields.ts";
import { figures } from "../../state/settings.ts";
import { type Answers, answers, type Question } from "../../state/slices/answers.ts";
import type { Binding } from "../../state/state.ts";
import { formatNumber } from "../../state/text.ts";
import { h, setText } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import { LAYOUTS } from "./axis.ts";
import type { Used } from "./quantities.ts";

const QUESTION_TITLES: Record<Question, string> = {
  below: "Probability below",
  above: "Probability above",
  between: "Probability between",
  "stop-loss": "Stop-loss",
  percentile: "Percentile",
  "lower-tail-mean": "Lower tail mean",
  "upper-tail-mean": "Upper tail mean",
};

/** A zoom on one axis means nothing on another. */
const axis: Binding<Answers["axis"]> = {
  get: (state) => answers.get(state).axis,
  set(state, value) {
    const zoom = figures.get(state).zoom.filter((range) => !range.axis.startsWith("answers"));
    return figures.set(answers.set(state, { axis: value }), { zoom });
  },
};

/** A box that shows the threshold in use. Emptying it lets the threshold follow the model again. */
function thresholdBox(page: Page, key: "x" | "upTo", label: string) {
  let layout = LAYOUTS.linear;
  let shown = "";
  const onchange = () => {
    const value = layout.meant(input.valueAsNumber);
    if (!Number.isFinite(value)) input.value = shown;
    page.update((state) => answers.set(state, { [key]: Number.isFinite(value) ? value : null }));
  };
  const input = h("input", { type: "number", step: "any", name: key, onchange });
  const caption = h("span", {}, label);
  return {
    element: h("label", { class: "field" }, caption, input),
    show(used: Used) {
      layout = LAYOUTS[used.axis];
      const value = layout.shown(used[key]);
      const text = Number.isFinite(value) ? formatNumber(value, 12) : "";
      if (text !== shown) input.value = text;
      shown = text;
      setText(caption, layout.unit ? `${label}, in dB` : label);
    },
  };
}

export function questionControls(page: Page): { element: HTMLElement; show(used: Used): void } {
  const boxes = [thresholdBox(page, "x", "Threshold"), thresholdBox(page, "upTo", "Other end")];
  const element = group(
    "Your question",
    menu(page, {
      name: "question",
      label: "Find",
      value: answers.bind("question"),
      choices: QUESTION_TITLES,
    }),
    ...boxes.map((box) => box.element),
    numberField(page, {
      name: "percent",
      label: "Percentile, in %",
      value: answers.bind("percent"),
    }),
    switcher(page, {
      name: "axis",
      label: "Axis",
      value: axis,
      choices: { linear: "Linear", log: "Log", decibels: "dB" },
    }),
  );
  return {
    element,
    show(used) {
      for (const box of boxes) box.show(used);
    },
  };
}
