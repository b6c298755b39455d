// The dialog that lists the lessons, and leads to writing one.

import { acceptDrops, openButton } from "../editor/file-choice.ts";
import { counted } from "../editor/report.ts";
import { guarded, line } from "../editor/share/parts.ts";
import { display } from "../state/settings.ts";
import { openDialog } from "../ui/dialog.ts";
import { button, h, hint, section } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { FILE_TYPES, readLessonFile } from "./file.ts";
import { knownLesson, startLesson } from "./find.ts";
import type { Lesson } from "./format.ts";
import { openHandout } from "./handout/handout.ts";
import { LESSONS } from "./index.ts";
import { titleOf } from "./words.ts";
import { showBar } from "./writing/bar.ts";
import { draft } from "./writing/draft.ts";
import { openOutline, takeAsDraft } from "./writing/outline.ts";
import { addStep } from "./writing/step-form.ts";
import "./lessons.css";

export const startFirstLesson = (page: Page) => startLesson(page, LESSONS[0]);

export function open(page: Page): void {
  const [problem, attempt] = guarded();

  /** A handler that closes the menu, and then acts. */
  const choosing = (act: () => unknown) => () => {
    dialog.close();
    act();
  };
  const writing = (act: () => unknown) =>
    choosing(() => {
      showBar(page);
      act();
    });

  function entry(lesson: Lesson): HTMLElement {
    const title = titleOf(lesson);
    const tool = (text: string, label: string, act: () => void) =>
      button(text, act, { class: "quiet", "aria-label": `${label} “${title}”` });
    const start = choosing(() => startLesson(page, lesson));
    const copy = writing(() => takeAsDraft(page, lesson));
    const print = choosing(() => openHandout(page, lesson));
    return h(
      "li",
      {},
      h(
        "div",
        { class: "row" },
        button(title, start, { class: "lesson-title" }),
        tool("Copy", "Copy and change", copy),
        tool("Handout", "Handout of", print),
      ),
      h("p", {}, lesson.summary),
    );
  }

  const play = (file: File) =>
    attempt(`${file.name} cannot be opened`, async () => {
      await startLesson(page, await readLessonFile(file));
      dialog.close();
    });

  const place = display.get(page.state).lesson;
  const onShow = place?.packed !== undefined && knownLesson(place);
  const { steps } = draft.lesson;
  const add = writing(() => addStep(page));
  const resume = writing(() => openOutline(page));
  const own = section(
    "Your own lesson",
    hint("Set up any view, add it as a step, and write its caption. Or copy a lesson above."),
    line(
      button("Add as a step", add, { class: "primary" }),
      steps.length > 0 && button(`Your draft: ${counted(steps.length, "step")}`, resume),
      openButton("Open a lesson file…", FILE_TYPES, play),
    ),
    problem,
  );
  const dialog = openDialog(
    "Lessons",
    h(
      "p",
      {},
      "Each takes a few minutes. A step shows one picture, with the sliders that move it. When you leave, your own work comes back.",
    ),
    onShow && section("The lesson on show", h("ul", { class: "lessons" }, entry(onShow))),
    h("ol", { class: "lessons" }, ...LESSONS.map(entry)),
  );
  dialog.classList.add("lesson-menu");
  dialog.append(own);
  acceptDrops(dialog, play);
}
