// The Answers view: a question put to the user's own sum, what its answer depends on, and how it
// compares with a baseline.

import "./answers.css";
import "./tables.css";
import "./tornado.css";
import { unitMenu } from "../../controls/amount.ts";
import { dependenceMenu } from "../../controls/dependence.ts";
import { group, when } from "../../controls/fields.ts";
import { inputSliders } from "../../controls/inputs.ts";
import { DESCRIBE, DESCRIBE_OWN } from "../../editor/action.ts";
import { problemOf } from "../../state/problem/current.ts";
import { answers } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { actionButton, onDemand } from "../../ui/actions.ts";
import { button, fill, h, setText } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { withPowers } from "../../ui/powers.ts";
import type { Page, View } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import { baselineControls } from "./baseline-controls.ts";
import type { Result } from "./compute.ts";
import { questionControls } from "./controls.ts";
import { showsTheSame } from "./current.ts";
import { answerFigures } from "./figures.ts";
import { FinalResult } from "./final.ts";
import { notesOf } from "./notes.ts";
import { answersTable, contributionsTable } from "./result-tables.ts";
import { sentenceParts } from "./table.ts";
import { keepingThresholds, withOpenThresholds } from "./threshold.ts";
import { Tornado } from "./tornado.ts";

function thresholdNote(page: Page, { picture }: Result, state: State): Note[] {
  if (!picture?.isThresholdOff || answers.get(state).x === null) return [];
  const offer = {
    label: "Choose one that suits it",
    accept: () => page.update(withOpenThresholds),
  };
  return [{ text: "The threshold lies far from the sum’s usual values", isCalm: true, offer }];
}

function reportButton(open: () => Promise<void>): HTMLButtonElement {
  let isWaiting = false;
  const setWaiting = (waits: boolean) => {
    isWaiting = waits;
    element.classList.toggle("waiting", waits);
  };
  const element = button(
    "Report",
    onDemand("Report", async () => {
      if (isWaiting) return;
      setWaiting(true);
      await open().finally(() => setWaiting(false));
    }),
  );
  return element;
}

const view: View<Result> = {
  intro:
    "Put a question to your own sum, and see what the answer depends on. Drag the threshold, or move an input.",
  ownModel: true,
  mount(page) {
    let shown: Used | undefined;
    const editing = keepingThresholds(page, () => shown);
    const question = questionControls(page);
    const sliders = inputSliders(editing);
    const edit = actionButton(editing, DESCRIBE);
    page.watch((state) => {
      const { kind } = problemOf(state);
      setText(edit, kind === "terms" ? DESCRIBE.label : `Edit the ${kind}`);
    });
    const inputs = group(
      "Your inputs",
      h("div", { class: "corner" }, unitMenu(page)),
      h("div", { class: "row" }, edit, ...baselineControls(page, () => shown)),
      sliders.element,
      when(page, (state) => problemOf(state).kind === "terms", dependenceMenu(editing)),
    );

    const sentence = h("p", { id: "answers-sentence", class: "answer", role: "status" });
    const figures = answerFigures(page);
    const tornado = new Tornado(page, sliders.reveal);
    const table = answersTable(page);
    const contributions = contributionsTable(page);
    const footnote = h("p", { class: "hint" });
    const notes = createNotes();

    const final = new FinalResult(page);
    const report = reportButton(async () => {
      const { open } = await import("./report.ts");
      const result = await final.get();
      if (page.state.view !== "answers") return;
      open({ state: page.state, result, figures: figures.onShow(), tornado: tornado.run });
    });
    const describe = actionButton(editing, DESCRIBE_OWN);
    describe.className = "primary";

    const answered = h("div", { class: "answers-table" }, table.element, footnote, notes.element);
    return {
      controls: [question.element, inputs],
      stage: [
        h(
          "div",
          { class: "plots" },
          h(
            "div",
            { class: "answers-lead" },
            sentence,
            h("div", { class: "answers-actions" }, report, describe),
          ),
          h("div", { class: "answers-row answers-pictures" }, figures.element, tornado.element),
          h("div", { class: "answers-row" }, answered, contributions.element),
        ),
      ],
      screens: [
        { title: "The answer", parts: ["answers-sentence", "answers-figures"] },
        { title: "What matters most", parts: ["answers-sentence", "tornado"] },
      ],
      show(result, state, isFinal) {
        shown = result.used;
        if (sentence.textContent !== result.sentence.join(""))
          fill(sentence, ...sentenceParts(result));
        question.show(result.used);
        contributions.show(result);
        table.show(result);
        if (footnote.textContent !== result.footnote)
          fill(footnote, ...withPowers(result.footnote));
        const remarks = notesOf(result, state, isFinal).map((text) => ({ text }));
        notes.show([...remarks, ...thresholdNote(page, result, state)]);
        figures.show(result);
        const isLastWord = isFinal && !result.isHeld;
        if (isLastWord && showsTheSame(state, page.state)) tornado.show(result, state);
        final.hear(state, isLastWord ? { result } : undefined);
      },
      fail(failure) {
        tornado.fail();
        final.hear(page.state, { failure });
      },
    };
  },
};

export default view;
