// The dialog in which a step is written. Each change goes into the draft at once.

import { areEqual } from "../../state/model.ts";
import { display } from "../../state/settings.ts";
import { data } from "../../state/slices/data.ts";
import { messageOf, sentence } from "../../state/text.ts";
import { openDialog } from "../../ui/dialog.ts";
import { button, fill, h, hint, setText } from "../../ui/dom.ts";
import { focusChooser } from "../../ui/focus-chooser.ts";
import { typeset } from "../../ui/formulas.ts";
import { screensOf } from "../../ui/screens.ts";
import type { Page, Screen } from "../../ui/view.ts";
import { asStepState, LIMITS, type Step } from "../format.ts";
import { draft } from "./draft.ts";
import { faultOf, formulaFault } from "./faults.ts";
import { questionForm } from "./question-form.ts";
import { textBox } from "./text-box.ts";
import "./writing.css";

type Shown = Omit<Screen, "title">;

const NO_DATA = "A lesson never holds your data. Its readers will see draws of the sum here.";

function formulaForm(initial: string | undefined, set: (tex?: string) => void): HTMLElement {
  const preview = h("div", { class: "formula-preview" });
  const show = (tex = "") => {
    const fault = formulaFault(tex);
    fill(preview, tex && (fault ? hint(fault) : typeset(tex)));
  };
  show(initial);
  const box = textBox({
    label: "Formula, in TeX (optional)",
    value: initial,
    limit: LIMITS.tex,
    placeholder: String.raw`\operatorname{E} S = n e^{\mu + \sigma^2/2}`,
    set(tex) {
      show(tex);
      set(tex || undefined);
    },
  });
  return h("div", {}, box, preview);
}

/**
 * Where a step is among `steps`, or one past the last if it is gone. It was last seen at `index`.
 * Another tab's change brings new copies of all the steps, so they are compared by what they hold.
 */
function placeOf(step: Step, steps: Step[], index: number): number {
  const isSame = ({ text, state }: Step) =>
    text === step.text && state.view === step.state.view && areEqual(state.model, step.state.model);
  if (steps[index] && isSame(steps[index])) return index;
  const found = steps.findIndex(isSame);
  return found < 0 ? steps.length : found;
}

/**
 * Opens the form for the step at `index`, which may be one past the last. The page must show the
 * step's state. `shown` is what to offer as its picture, and `null` the whole view.
 */
function openForm(page: Page, index: number, initial: Step, shown: () => Shown | null): void {
  const before = draft.lesson.steps;
  const original: Step | undefined = before[index];
  let step = initial;
  /** This step as the draft holds it. Another tab may move it there, or add others. */
  let stored: Step | undefined = original;
  const problem = h("p", { class: "problem", role: "alert" });

  /** Puts a step in the place of this one, or with none removes it. Returns whether that worked. */
  function store(next: Step | undefined): boolean {
    const { steps } = draft.lesson;
    const at = stored ? placeOf(stored, steps, index) : steps.length;
    try {
      draft.setSteps(steps.toSpliced(at, 1, ...(next ? [next] : [])));
      [stored, index] = [next, at];
      setText(problem, draft.warning);
      return true;
    } catch (error) {
      setText(problem, sentence(messageOf(error)));
      return false;
    }
  }

  function edit(changes: Partial<Step>): void {
    step = { ...step, ...changes };
    store(step);
  }

  function finish(): void {
    const fault = faultOf(step);
    if (fault) setText(problem, fault);
    else if (store(step)) dialog.close();
  }

  function cancel(): void {
    store(original);
    dialog.close();
  }

  const picture = h("div", {}, hint("Waiting for the view…"));
  void page.settled().then(() => {
    const chosen = () => chooser.focus() ?? { parts: [], sliders: null };
    const chooser = focusChooser({
      labels: { menu: "What the step shows", sliders: "The step’s sliders" },
      whole: "The whole view",
      initial: shown(),
      onChange: () => edit(chosen()),
    });
    if (initial !== original) step = { ...step, ...chosen() };
    if (stored && dialog.open) store(step);
    fill(picture, chooser.element);
  });

  const isAnswer: HTMLInputElement = h("input", {
    type: "checkbox",
    checked: step.isAnswer,
    onchange: () => edit({ isAnswer: isAnswer.checked || undefined }),
  });
  const caption = textBox({
    label: "Caption",
    value: step.text,
    limit: LIMITS.text,
    rows: 4,
    set: (text) => edit({ text }),
  });
  const hasOwnData = step.state.view === "data" && data.get(step.state).source !== null;
  const dialog = openDialog(
    `Step ${index + 1}`,
    caption,
    formulaForm(step.tex, (tex) => edit({ tex })),
    (before[index - 1]?.question || step.isAnswer) &&
      h("label", { class: "check" }, isAnswer, "This step answers the question of the step before"),
    questionForm(step.question, (question) => edit({ question })),
    h("div", { class: "text-box" }, h("span", {}, "Picture and sliders"), picture),
    hasOwnData && hint(NO_DATA),
  );
  dialog.classList.add("step-form");
  const done = button("Done", finish, { class: "primary" });
  dialog.append(h("div", { class: "dialog-foot" }, problem, button("Cancel", cancel), done));
  caption.querySelector("textarea")?.focus();
}

/** What the page shows alone, as in a lesson or a presentation, or else the view's first screen. */
function onShow(page: Page): Shown | null {
  const { focus, lesson, presentation } = display.get(page.state);
  if (lesson) return focus;
  const [first] = screensOf(document.querySelector(".stage") as HTMLElement);
  const parts = ((presentation && focus) || first)?.parts;
  return parts ? { parts } : null;
}

const shownBy = ({ parts, sliders }: Step) => (parts.length > 0 ? { parts, sliders } : null);

/** Adds the view on show to the end of the draft. */
export function addStep(page: Page): void {
  const { length } = draft.lesson.steps;
  if (length >= LIMITS.steps) {
    const text = `A lesson has at most ${LIMITS.steps} steps. Delete one, or start another lesson.`;
    openDialog("The lesson is full", h("p", { role: "alert" }, text));
    return;
  }
  const step = { text: "", parts: [], sliders: null, state: asStepState(page.state) };
  openForm(page, length, step, () => onShow(page));
}

/** Puts a step's view on the page, and opens its form. Back returns to what was there. */
export function editStep(page: Page, index: number): void {
  const step = draft.lesson.steps[index];
  page.replace(step.state);
  openForm(page, index, step, () => shownBy(step));
}

/** Gives a step the view on show in place of its own, and keeps its words. */
export function retakeStep(page: Page, index: number): void {
  const old = draft.lesson.steps[index];
  const isSameView = old.state.view === page.state.view;
  const step = { ...old, state: asStepState(page.state) };
  openForm(page, index, step, () => (isSameView ? shownBy(old) : onShow(page)));
}
