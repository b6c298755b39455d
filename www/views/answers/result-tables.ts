// The two tables on the stage: the answers, and the terms' contributions.

import { answers } from "../../state/slices/answers.ts";
import { button, h, setText } from "../../ui/dom.ts";
import { createTable } from "../../ui/table.ts";
import type { Page } from "../../ui/view.ts";
import { BAR_HEADINGS, barRows } from "./bars.ts";
import type { Result } from "./compute.ts";
import type { RowWords } from "./rows.ts";
import { answerHeadings, answerRows } from "./table.ts";

export function answersTable(page: Page) {
  const table = createTable({ id: "answers", title: "Answers" });
  const show = (result: Result) => {
    const heading = ({ question, label }: RowWords) =>
      button(label.show, () => page.update((state) => answers.set(state, { question })), {
        class: "question",
        "data-question": question,
        "aria-pressed": String(question === result.used.question),
      });
    const focused = table.element.querySelector<HTMLElement>(".question:focus")?.dataset.question;
    table.element.classList.toggle("without-errors", !result.used.errors && !result.isRough);
    table.show(answerHeadings(result), answerRows(result, heading));
    table.element.querySelector<HTMLElement>(`[data-question="${focused}"]`)?.focus();
  };
  return { element: table.element, show };
}

export function contributionsTable(page: Page) {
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
    table.element.classList.toggle("pending", bars === "pending");
    // The last bars stay until the next are known, so that nothing jumps during a drag.
    if (bars === "pending" && !wasOnRequest) return;
    const waiting = request.hidden ? "" : "For so many terms, this can take minutes.";
    const { parts = [], caption: text = waiting } = typeof bars === "object" ? bars : {};
    table.show(BAR_HEADINGS, barRows(parts));
    setText(caption, text);
  };
  return { element: table.element, show };
}
