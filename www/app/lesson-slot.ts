import { keepOwnWork } from "../lessons/own-work.ts";
import { display } from "../state/settings.ts";
import { messageOf } from "../state/text.ts";
import { onDemand } from "../ui/actions.ts";
import { button, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import type { Status } from "./status.ts";

/** Where a lesson appears. The lessons are loaded when the state first names one. */
export function lessonSlot(page: Page, status: Status): HTMLElement {
  const slot = h("div", { class: "lesson-slot" });
  const leave = keepOwnWork(page);
  let isLoaded = false;
  page.watch(async (state) => {
    if (isLoaded || !display.get(state).lesson) return;
    isLoaded = true;
    status.setBusy(slot, true);
    try {
      (await import("../lessons/card.ts")).showLessons(page, slot, leave);
    } catch (error) {
      slot.append(
        h(
          "p",
          { class: "problem", role: "alert" },
          `The lesson could not be loaded: ${messageOf(error)}`,
        ),
      );
    }
    status.setBusy(slot, false);
  });
  return slot;
}

export function firstLessonButton(page: Page): HTMLElement {
  const start = async () => (await import("../lessons/menu.ts")).startFirstLesson(page);
  return button("Start the first lesson", onDemand("Lessons", start), { class: "primary" });
}
