// The state of the page at each step of a lesson.

import { display } from "../state/settings.ts";
import { initialState, type State } from "../state/state.ts";
import type { Lesson } from "./format.ts";

/** A lesson that a link can name: a built-in one by its id, and any other by its packed text. */
export interface NamedLesson extends Lesson {
  id: string;
  packed?: string;
}

/** The state at a step, counted from 1. Of the current state it keeps only how the page is shown. */
export function stateAt(lesson: NamedLesson, step: number, current: State = initialState): State {
  const { id, packed, steps } = lesson;
  const { state, parts, sliders } = steps[step - 1];
  const { presentation, embed } = display.get(current);
  return display.set(state, {
    lesson: { id, step, ...(packed && { packed }) },
    focus: parts.length > 0 ? { parts, sliders } : null,
    presentation,
    embed,
  });
}
