// Keeps the present sum as a named baseline, goes back to it, or lets it go.

import { when } from "../../controls/fields.ts";
import { problemOf, shownProblem, withNewProblem } from "../../state/problem/current.ts";
import { baseline, LONGEST_BASELINE_NAME } from "../../state/slices/baseline.ts";
import type { State } from "../../state/state.ts";
import { messageOf, sentence } from "../../state/text.ts";
import { assign, button, h, setText, uniqueId } from "../../ui/dom.ts";
import { swatch } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import { BASELINE_PEN } from "./pens.ts";
import { withThresholds } from "./threshold.ts";

const isKept = (state: State) => baseline.get(state).problem !== null;

/** `shown` gives the question that is on show. */
export function baselineControls(page: Page, shown: () => Used | undefined): HTMLElement[] {
  const problem = h("p", { class: "problem", role: "alert" });
  const attempt = (change: (state: State) => State) => () => {
    try {
      page.update(change);
      setText(problem, "");
    } catch (error) {
      setText(problem, sentence(messageOf(error)));
    }
  };
  const keep = button(
    "",
    attempt((state) =>
      withThresholds(baseline.set(state, { problem: shownProblem(state) }), shown()),
    ),
    { title: "Keep the present sum, to compare your changes with" },
  );
  const restore = button(
    "Go back to it",
    attempt((state) => withNewProblem(state, baseline.get(state).problem ?? problemOf(state))),
  );
  const remove = button("Remove", () => {
    page.update((state) => baseline.set(state, baseline.initial));
    keep.focus();
  });

  const id = uniqueId();
  const name: HTMLInputElement = h("input", {
    type: "text",
    id,
    name: "baseline",
    maxlength: LONGEST_BASELINE_NAME,
    autocomplete: "off",
    onchange: attempt((state) => {
      name.value = name.value.trim() || baseline.initial.name;
      return baseline.set(state, { name: name.value });
    }),
  });
  let shownName: string | undefined;
  page.watch((state) => {
    const value = baseline.get(state).name;
    if (value !== shownName) assign(name, { value });
    shownName = value;
    setText(keep, isKept(state) ? "Replace the baseline" : "Keep as a baseline");
  });
  page.onReplace(() => setText(problem, ""));

  const label = h("label", { for: id }, swatch(BASELINE_PEN), "Baseline");
  const kept = h(
    "div",
    { class: "group baseline", role: "group", "aria-label": "Before and after" },
    h("div", { class: "field" }, label, name),
    h("div", { class: "row" }, restore, remove),
  );
  return [keep, when(page, isKept, kept), problem];
}
