// The bar that stays above every view while a lesson is being written.

import { counted } from "../../editor/report.ts";
import { button, h, setText } from "../../ui/dom.ts";
import { iconButton } from "../../ui/icons.ts";
import type { Page } from "../../ui/view.ts";
import { startLesson } from "../find.ts";
import { titleOf } from "../words.ts";
import { draft } from "./draft.ts";
import { setWriting } from "./is-writing.ts";
import { openOutline } from "./outline.ts";
import { openPublishing } from "./publish.ts";
import { addStep } from "./step-form.ts";
import "./writing.css";

let bar: HTMLElement | undefined;

function putAway(): void {
  setWriting(false);
  bar?.remove();
}

function createBar(page: Page): HTMLElement {
  const title = h("h2");
  const size = h("span", { class: "hint", role: "status" });
  const warning = h("p", { class: "problem", role: "alert" });
  const needSteps = [
    button("Play", () => startLesson(page, draft.lesson), { "aria-label": "Play the lesson" }),
    button("Share", () => openPublishing(page, draft.lesson), { "aria-label": "Share the lesson" }),
  ];
  draft.watch(() => {
    const { lesson } = draft;
    setText(title, titleOf(lesson));
    setText(size, `Draft, ${counted(lesson.steps.length, "step")}`);
    setText(warning, draft.warning);
    for (const each of needSteps) each.disabled = lesson.steps.length === 0;
  });
  return h(
    "section",
    { class: "draft-bar", "aria-label": "Your lesson" },
    h("div", { class: "draft-name" }, title, size),
    h(
      "div",
      { class: "row" },
      button("Add as a step", () => addStep(page), { class: "primary" }),
      button("Edit", () => openOutline(page), { "aria-label": "Edit the lesson" }),
      ...needSteps,
      iconButton("close", "Put the draft away. Lessons brings it back", putAway),
    ),
    warning,
  );
}

export function showBar(page: Page): void {
  setWriting(true);
  bar ??= createBar(page);
  document.querySelector(".lead")?.prepend(bar);
}
