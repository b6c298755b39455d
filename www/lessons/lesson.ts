// A lesson is a few steps, each of which moves the real controls, and then a question.

import { display, figures } from "../state/settings.ts";
import { initialState, type State } from "../state/state.ts";
import { PENS, type Pen } from "../ui/pens.ts";

export interface Step {
  text: string;
  tex?: string;
  /** The ids of what is on show. */
  parts: string[];
  /** The keys of the sliders that are on show. */
  sliders: string[];
  /** Moves the controls on from where the step before left them. */
  change?(state: State): State;
}

export interface Lesson {
  /** Names the lesson in links, so it must not change. */
  id: string;
  title: string;
  summary: string;
  steps: Step[];
  question: Step & { choices: string[]; right: number };
  /** Tries what the question asked. */
  answer: Step;
}

export const allSteps = ({ steps, question, answer }: Lesson): Step[] => [
  ...steps,
  question,
  answer,
];

/** The state at a step, counted from 1. Of the current state it keeps only how the page is shown. */
export function stateAt(lesson: Lesson, step: number, current: State = initialState): State {
  const steps = allSteps(lesson).slice(0, step);
  const { parts, sliders } = steps[steps.length - 1];
  const reached = steps.reduce((state, { change }) => change?.(state) ?? state, initialState);
  const { presentation, embed } = display.get(current);
  return display.set(reached, {
    lesson: { id: lesson.id, step },
    focus: { parts, sliders },
    presentation,
    embed,
  });
}

/** Hides these curves, and no others, in a group of figures. */
export function hideOnly(state: State, group: string, ...pens: Pen[]): State {
  const elsewhere = figures.get(state).hidden.filter((name) => !name.startsWith(`${group}.`));
  return figures.set(state, {
    hidden: [...elsewhere, ...pens.map(({ id }) => `${group}.${id}`)],
  });
}

/** Hides every estimator but these. */
export function showOnly(state: State, group: string, ...pens: Pen[]): State {
  const isKept = (pen: Pen) => pen === PENS.exact || pens.includes(pen);
  return hideOnly(state, group, ...Object.values<Pen>(PENS).filter((pen) => !isKept(pen)));
}
