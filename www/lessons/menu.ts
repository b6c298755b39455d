import { openDialog } from "../ui/dialog.ts";
import { button, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { LESSONS } from "./index.ts";
import { type NamedLesson, stateAt } from "./play.ts";
import "./lessons.css";

export function startFirstLesson(page: Page): void {
  page.update((state) => stateAt(LESSONS[0], 1, state));
}

export function open(page: Page): void {
  const entry = (lesson: NamedLesson) => {
    const start = () => {
      dialog.close();
      page.update((state) => stateAt(lesson, 1, state));
    };
    return h("li", {}, button(lesson.title, start), h("p", {}, lesson.summary));
  };
  const dialog = openDialog(
    "Lessons",
    h(
      "p",
      {},
      "Each takes a few minutes. A step shows one picture, with the sliders that move it. When you leave, your own work comes back.",
    ),
    h("ol", { class: "lessons" }, ...LESSONS.map(entry)),
  );
}
