// What the reader had before a lesson, to be given back after it.

import { display, figures, settings } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import { fromStored, toStored } from "../state/stored.ts";
import type { Page } from "../ui/view.ts";

const KEY = "lnsum: before the lesson";

/** Storage may be full, or barred in a frame. The work then survives everything but a reload. */
function attempt<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

/** A reader who came by a link to a lesson has no work of their own, and keeps the lesson's model. */
function withoutLesson(state: State): State {
  const plain = settings.set(figures.set(state, figures.initial), settings.initial);
  return display.set(plain, { lesson: null, focus: null });
}

/** Keeps the last state that had no lesson, and returns the function that goes back to it. */
export function keepOwnWork(page: Page): () => void {
  let own = attempt((storage) => fromStored(JSON.parse(storage.getItem(KEY) ?? "")));
  let wasInLesson = true;
  page.watch((state) => {
    const isInLesson = display.get(state).lesson !== null;
    if (!isInLesson) own = state;
    if (isInLesson !== wasInLesson) attempt((storage) => storage.removeItem(KEY));
    if (isInLesson && !wasInLesson)
      attempt((storage) => storage.setItem(KEY, JSON.stringify(toStored(own as State))));
    wasInLesson = isInLesson;
  });
  return () =>
    page.update((state) => {
      const { presentation, embed } = display.get(state);
      return display.set(own ?? withoutLesson(state), { presentation, embed });
    });
}
