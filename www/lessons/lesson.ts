// A lesson is a few steps, each of which moves the real controls, and then a question.

import { figures } from "../state/settings.ts";
import { initialState, type State } from "../state/state.ts";
import { PENS, type Pen } from "../ui/pens.ts";
import type { BuiltInLesson } from "./built-in.ts";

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

/** A lesson of functions, as data. */
export function asData(lesson: Lesson | BuiltInLesson): BuiltInLesson {
  if (!("question" in lesson)) return lesson;
  const { question, answer, ...heading } = lesson;
  let state = initialState;
  const steps = [...lesson.steps, question, answer].map((step) => {
    const { text, tex, parts, sliders, change } = step;
    state = change?.(state) ?? state;
    const asked = step === question && { choices: question.choices, right: question.right };
    return {
      text,
      tex,
      parts,
      sliders,
      state,
      question: asked || undefined,
      isAnswer: step === answer,
    };
  });
  return { ...heading, steps };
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
