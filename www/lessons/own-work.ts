// What the reader had before a lesson, to be given back after it.

import { display, figures, settings } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import { fromStored, toStored } from "../state/stored.ts";
import { withStorage } from "../ui/storage.ts";
import type { Page } from "../ui/view.ts";

const KEY = "lnsum: before the lesson";

/** A reader who came by a link to a lesson has no work of their own, and keeps the lesson's model. */
function withoutLesson(state: State): State {
  const plain = settings.set(figures.set(state, figures.initial), settings.initial);
  return display.set(plain, { lesson: null, focus: null });
}

/** Keeps the last state that had no lesson, and returns the function that goes back to it. */
export function keepOwnWork(page: Page): () => void {
  let own = withStorage("sessionStorage", (storage) =>
    fromStored(JSON.parse(storage.getItem(KEY) ?? "")),
  );
  let wasInLesson = true;
  page.watch((state) => {
    const isInLesson = display.get(state).lesson !== null;
    if (!isInLesson) own = state;
    if (isInLesson !== wasInLesson)
      withStorage("sessionStorage", (storage) => storage.removeItem(KEY));
    if (isInLesson && !wasInLesson)
      withStorage("sessionStorage", (storage) =>
        storage.setItem(KEY, JSON.stringify(toStored(own as State))),
      );
    wasInLesson = isInLesson;
  });
  return () => {
    const { presentation, embed } = display.get(page.state);
    page.replace(display.set(own ?? withoutLesson(page.state), { presentation, embed }));
  };
}
