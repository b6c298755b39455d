// What the files of the built-in lessons are written with.

import { PENS, type Pen } from "../ui/pens.ts";
import { LESSON_FORMAT, type Lesson, readLesson, type StoredLesson } from "./format.ts";

export interface BuiltInLesson extends Lesson {
  /** Links name a lesson by its id and a step's number, so it keeps its id and never loses a step. */
  id: string;
}

/** The steps are read when they are first needed, since a stated problem takes the engine to read. */
export function builtIn(id: string, stored: Omit<StoredLesson, "format">): BuiltInLesson {
  const { v: _version, steps: _steps, ...heading } = stored;
  let steps: Lesson["steps"] | undefined;
  return {
    id,
    ...heading,
    get steps() {
      steps ??= readLesson({ format: LESSON_FORMAT, ...stored }).steps;
      return steps;
    },
  };
}

/** The `figures` of a state in which these curves of a group are hidden. */
export function hiding(group: string, ...pens: Pen[]): { hidden: string[] } {
  return { hidden: pens.map(({ id }) => `${group}.${id}`) };
}

/** The `figures` of a state in which a group shows the exact curve and only these estimators. */
export function showing(group: string, ...pens: Pen[]): { hidden: string[] } {
  const isKept = (pen: Pen) => pen === PENS.exact || pens.includes(pen);
  return hiding(group, ...Object.values<Pen>(PENS).filter((pen) => !isKept(pen)));
}
