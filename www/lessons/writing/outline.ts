// The dialog that lists the draft's steps, to edit, reorder and delete them.

import { openButton } from "../../editor/file-choice.ts";
import { counted } from "../../editor/report.ts";
import { guarded, line } from "../../editor/share/parts.ts";
import { VIEW_TITLES } from "../../state/state.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, fill, h, hint, setText } from "../../ui/dom.ts";
import { iconButton } from "../../ui/icons.ts";
import type { Page } from "../../ui/view.ts";
import { FILE_TYPES, readLessonFile, saveLessonFile } from "../file.ts";
import { startLesson } from "../find.ts";
import { answeredBy, type Lesson, LIMITS, type Step } from "../format.ts";
import { titleOf } from "../words.ts";
import { draft, EMPTY } from "./draft.ts";
import { faultAt } from "./faults.ts";
import { openPublishing } from "./publish.ts";
import { editStep, retakeStep } from "./step-form.ts";
import { textBox } from "./text-box.ts";
import "./writing.css";

const RETAKE_HELP =
  "Edit also puts a step’s view on the page. “Use this view” gives the step what the page shows now.";

function headingForm(): HTMLElement {
  const box = (label: string, key: "title" | "author" | "summary", limit: number) =>
    textBox({
      label,
      limit,
      value: draft.lesson[key],
      set: (text) => draft.set({ ...draft.lesson, [key]: text }),
    });
  return h(
    "div",
    { class: "lesson-heading" },
    box("Title", "title", LIMITS.title),
    box("Author", "author", LIMITS.title),
    box("Summary, for the handout", "summary", LIMITS.text),
  );
}

/** What a step holds beside its caption, as in "Compare · formula · question". */
function contentsOf(step: Step, index: number): string {
  const contents = [
    VIEW_TITLES[step.state.view],
    step.tex && "formula",
    answeredBy(draft.lesson, index) && `answers step ${index}`,
    step.question && "question",
  ];
  return contents.filter(Boolean).join(" · ");
}

export function openOutline(page: Page): void {
  const list = h("ol", { class: "outline" });
  const undoing = h("p", { class: "row", role: "status" });
  const [problem, attempt] = guarded();
  const leaving = (act: () => unknown) => () => {
    dialog.close();
    act();
  };

  function move(from: number, to: number, label: string): void {
    const { steps } = draft.lesson;
    draft.setSteps(steps.toSpliced(from, 1).toSpliced(to, 0, steps[from]));
    const row = list.children[to];
    const same = row.querySelector<HTMLElement>(`[aria-label$="${label}"]:enabled`);
    (same ?? row.querySelector("button"))?.focus();
  }

  function remove(index: number): void {
    const { steps } = draft.lesson;
    draft.setSteps(steps.toSpliced(index, 1));
    const undo = button("Undo", () => {
      draft.setSteps(steps);
      list.children[index].querySelector("button")?.focus();
    });
    fill(undoing, `Step ${index + 1} was deleted.`, undo);
    undo.focus();
  }

  function row(step: Step, index: number, steps: Step[]): HTMLElement {
    const name = `step ${index + 1}`;
    const arrow = (way: "up" | "down", to: number) => {
      const element = iconButton(way, `Move ${name} ${way}`, () => move(index, to, way));
      element.disabled = steps[to] === undefined;
      return element;
    };
    const [edit, retake] = [editStep, retakeStep].map((act) => leaving(() => act(page, index)));
    return h(
      "li",
      {},
      h(
        "div",
        {},
        h("p", { class: "outline-text" }, step.text || step.question?.text),
        hint(contentsOf(step, index)),
        h("p", { class: "problem" }, faultAt(draft.lesson, index)),
      ),
      h(
        "div",
        { class: "outline-tools" },
        button("Edit", edit, { "aria-label": `Edit ${name}` }),
        button("Use this view", retake, {
          class: "quiet",
          "aria-label": `Use this view for ${name}`,
        }),
        arrow("up", index - 1),
        arrow("down", index + 1),
        iconButton("close", `Delete ${name}`, () => remove(index)),
      ),
    );
  }

  const openFile = (file: File) =>
    attempt(`${file.name} cannot be opened`, async () => {
      const lesson = await readLessonFile(file);
      dialog.close();
      takeAsDraft(page, lesson);
    });
  const [restart, play, share] = [
    () => takeAsDraft(page, EMPTY),
    () => startLesson(page, draft.lesson),
    () => openPublishing(page, draft.lesson),
  ].map(leaving);
  const needSteps = [button("Play", play), button("Share the lesson", share, { class: "primary" })];
  const help = hint("");
  const warning = h("p", { class: "problem", role: "alert" });
  const dialog = openDialog("Your lesson", warning, headingForm(), help, list, problem);
  const others = line(openButton("Open a file…", FILE_TYPES, openFile), button("New", restart));
  dialog.append(h("div", { class: "dialog-foot" }, undoing, others, ...needSteps));
  dialog.classList.add("lesson-outline");

  let listed: Step[] | undefined;
  const stopWatching = draft.watch(() => {
    setText(warning, draft.warning);
    const { steps } = draft.lesson;
    if (steps === listed) return;
    listed = steps;
    fill(list, ...steps.map(row));
    fill(undoing);
    fill(help, steps.length > 0 ? RETAKE_HELP : "Set up a view, and press “Add as a step”.");
    for (const each of needSteps) each.disabled = steps.length === 0;
  });
  dialog.addEventListener("close", stopWatching);
}

/** Makes a copy of a lesson the draft. If that would lose steps, the author is asked first. */
export function takeAsDraft(page: Page, lesson: Lesson): void {
  const current = draft.lesson;
  if (current.steps.length === 0) {
    draft.set(lesson);
    openOutline(page);
    return;
  }
  const [problem, attempt] = guarded();
  const taking = (taken: Lesson) => () =>
    attempt("Nothing was changed", () => {
      draft.set(taken);
      dialog.close();
      openOutline(page);
    });
  const joined = { ...current, steps: [...current.steps, ...lesson.steps] };
  const size = counted(current.steps.length, "step");
  const dialog = openDialog(
    "Replace your draft?",
    h("p", {}, `The browser keeps one draft. Yours is “${titleOf(current)}”, with ${size}.`),
    line(
      button("Save it as a file", () => saveLessonFile(current)),
      lesson.steps.length > 0 && button("Add the new steps to it", taking(joined)),
      button("Replace it", taking(lesson)),
      button("Cancel", () => dialog.close()),
    ),
    problem,
  );
}
