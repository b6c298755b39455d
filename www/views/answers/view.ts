// The Answers view: probabilities, percentiles, value at risk and tail means of the user's sum.

import "./answers.css";
import "./tables.css";
import { switcher } from "../../controls/fields.ts";
import { DESCRIBE } from "../../editor/action.ts";
import { Figure } from "../../figure/figure.ts";
import { answers } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { actionButton, onDemand } from "../../ui/actions.ts";
import { button, fill, h, setText } from "../../ui/dom.ts";
import { createNotes } from "../../ui/notes.ts";
import { createTable } from "../../ui/table.ts";
import type { Page, View } from "../../ui/view.ts";
import { BAR_HEADINGS, barRows } from "./bars.ts";
import type { Result } from "./compute.ts";
import { questionControls, unzooming } from "./controls.ts";
import { FORMULAS } from "./formulas.ts";
import { notesOf } from "./notes.ts";
import { plotOf } from "./plot.ts";
import type { RowWords } from "./rows.ts";
import { answerHeadings, answerRows, sentenceParts } from "./table.ts";

function answersTable(page: Page) {
  const table = createTable({ id: "answers", title: "Answers" });
  const show = (result: Result) => {
    const heading = ({ question, label }: RowWords) =>
      button(label.show, () => page.update((state) => answers.set(state, { question })), {
        class: "question",
        "data-question": question,
        "aria-pressed": String(question === result.used.question),
      });
    const focused = table.element.querySelector<HTMLElement>(".question:focus")?.dataset.question;
    table.show(answerHeadings(result), answerRows(result, heading));
    table.element.querySelector<HTMLElement>(`[data-question="${focused}"]`)?.focus();
  };
  return { element: table.element, show };
}

function contributionsTable(page: Page) {
  const table = createTable({ id: "contributions", title: "What drives the tail" });
  const caption = h("p", { class: "hint" });
  const request = button("Compute the contributions", () =>
    page.update((state) => answers.set(state, { manyBars: true })),
  );
  table.element.classList.add("contributions");
  table.element.append(caption, request);
  const show = ({ bars }: Result) => {
    const wasOnRequest = !request.hidden;
    table.element.hidden = bars === undefined;
    request.hidden = bars !== "on-request";
    // The last bars stay until the next are known, so that nothing jumps during a drag.
    if (bars === "pending" && !wasOnRequest) return;
    const waiting = request.hidden ? "" : "For so many terms, this can take minutes.";
    const { parts = [], caption: text = waiting } = typeof bars === "object" ? bars : {};
    table.show(BAR_HEADINGS, barRows(parts));
    setText(caption, text);
  };
  return { element: table.element, show };
}

const view: View<Result> = {
  intro:
    "Probabilities, value at risk and tail means of your own sum, each with its error. Drag the threshold on the plot.",
  formulas: FORMULAS,
  mount(page) {
    const controls = questionControls(page);
    const sentence = h("p", { id: "answers-sentence", class: "answer", role: "status" });
    const pictures = switcher(page, {
      name: "picture",
      label: "Picture",
      value: unzooming("picture"),
      choices: { density: "Density", cdf: "CDF", exceedance: "Exceedance" },
    });
    const figure = new Figure(page, {
      id: "answers-density",
      group: "answers",
      title: "The distribution of the sum",
      resample: true,
      tools: [pictures],
    });
    const table = answersTable(page);
    const contributions = contributionsTable(page);
    const footnote = h("p", { class: "hint" });
    const notes = createNotes();

    /** A report is only ever made of final numbers, so it may have to wait for them. */
    let final: { result: Result; state: State } | undefined;
    let onFinal: (() => void) | undefined;
    const openReport = onDemand("Report", async () => {
      const { open } = await import("./report.ts");
      while (!final) await new Promise<void>((resolve) => (onFinal = resolve));
      await open(page, { ...final, figure, notes: notesOf(final.result, final.state, true) });
    });

    const describe = actionButton(page, { ...DESCRIBE, label: "Describe your own sum" });
    describe.className = "primary";
    const actions = h("div", { class: "answers-actions" }, button("Report", openReport), describe);
    return {
      controls: [controls.element],
      stage: [
        h(
          "div",
          { class: "plots" },
          h("div", { class: "answers-lead" }, sentence, actions),
          h("div", { class: "answers-pictures" }, figure.element, contributions.element),
          table.element,
          footnote,
          notes.element,
        ),
      ],
      screens: [{ title: "The answer", parts: ["answers-sentence", "answers-density"] }],
      show(result, state, isFinal) {
        if (sentence.textContent !== result.sentence.join(""))
          fill(sentence, ...sentenceParts(result));
        controls.show(result.used);
        contributions.show(result);
        figure.show(plotOf(page, result));
        table.show(result);
        setText(footnote, result.footnote);
        notes.show(notesOf(result, state, isFinal).map((text) => ({ text })));
        final = isFinal ? { result, state } : undefined;
        onFinal?.();
      },
    };
  },
};

export default view;
