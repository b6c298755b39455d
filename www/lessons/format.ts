// A lesson as versioned data. The built-in lessons, drafts, lesson files and links share this one
// form, which docs/lessons.md describes. Every later release must go on reading it.

import * as read from "../lib/runtime/read.ts";
import { display } from "../state/settings.ts";
import { FORMAT_VERSION, type State } from "../state/state.ts";
import { fromStored, toBrief } from "../state/stored.ts";
import { formatCount, messageOf } from "../state/text.ts";

export const LESSON_FORMAT = "lnsum-lesson";
const FIRST_VERSION = 3;

/** The most steps and choices, the most characters in each kind of text, and a file's bytes. */
export const LIMITS = {
  steps: 50,
  choices: 6,
  title: 120,
  text: 1000,
  tex: 500,
  choice: 200,
  bytes: 5_000_000,
};

export interface Question {
  /** Without it, the step's caption is the question. */
  text?: string;
  choices: string[];
  /** The index of the right choice, from 0. */
  right: number;
}

/** What an author writes for a step. */
export interface Words {
  /** The caption. */
  text: string;
  /** A formula, in TeX. */
  tex?: string;
  question?: Question;
  /** Set if the step gives away the answer to the question in the step before it. */
  isAnswer?: boolean;
}

export interface Step extends Words {
  /** The ids of the figures and tables on show. With none, the whole view is. */
  parts: string[];
  /** The keys of the controls on show with those parts. `null` keeps them all. */
  sliders: string[] | null;
  state: State;
}

export interface Lesson {
  title: string;
  summary?: string;
  author?: string;
  steps: Step[];
}

export interface StoredStep extends Words {
  parts?: string[];
  sliders?: string[];
  /**
   * The fields of a link, in the lesson's version unless they have a `v`. Without it, the step keeps
   * the state of the step before.
   */
  state?: Record<string, unknown>;
}

export interface StoredLesson extends Omit<Lesson, "steps"> {
  format: typeof LESSON_FORMAT;
  /** The version of the lesson, and of its steps' states. */
  v: number;
  steps: StoredStep[];
}

function textUpTo(limit: number): read.Reader<string> {
  return (value, name) => {
    const text = read.text(value, name);
    if (text.length > limit)
      throw read.invalid(name, value, `at most ${formatCount(limit)} characters long`, true);
    return text;
  };
}

const readQuestionFields = read.record(
  {
    text: textUpTo(LIMITS.text),
    choices: read.list(textUpTo(LIMITS.choice), LIMITS.choices),
    right: read.number,
  },
  ["choices", "right"],
);

const readQuestion: read.Reader<Question> = (value, name) => {
  const question = readQuestionFields(value, name);
  const { choices, right } = question;
  if (choices.length < 2) throw read.invalid(`${name}.choices`, choices, "two or more");
  read.whole(0, choices.length - 1)(right, `${name}.right`);
  return question;
};

const unchecked: read.Reader<unknown> = (value) => value;

const readStepFields = read.record(
  {
    text: textUpTo(LIMITS.text),
    tex: textUpTo(LIMITS.tex),
    question: readQuestion,
    isAnswer: read.flag,
    parts: read.list(read.text, 20),
    sliders: read.list(read.text, 50),
    state: unchecked,
  },
  ["text"],
);

const readLessonFields = read.record(
  {
    format: unchecked,
    v: unchecked,
    title: textUpTo(LIMITS.title),
    summary: textUpTo(LIMITS.text),
    author: textUpTo(LIMITS.title),
    steps: read.list(unchecked, LIMITS.steps),
  },
  ["title", "steps"],
);

/** The question that the step at this index, from 0, answers. */
export function answeredBy({ steps }: Lesson, index: number): Question | undefined {
  return steps[index]?.isAnswer ? steps[index - 1]?.question : undefined;
}

/** A state as a step holds it. How the page is shown is left to the lesson and its reader. */
export function asStepState(state: State): State {
  return display.set(state, { lesson: null, focus: null, presentation: false, embed: false });
}

function readStep(value: unknown, version: number, before: Step | undefined): Step {
  const { parts = [], sliders = null, state, ...words } = readStepFields(value, "the step");
  if (state !== undefined) {
    const stored = { v: version, ...(state as object) };
    return { ...words, parts, sliders, state: asStepState(fromStored(stored)) };
  }
  if (!before) throw new Error("there is no state, which the first step must have");
  return { ...words, parts, sliders, state: before.state };
}

/** Checks untrusted JSON, and throws an error that says what is wrong. A draft may have no steps. */
export function readLesson(content: unknown): Lesson {
  const { format, v } = (content ?? {}) as Partial<StoredLesson>;
  if ((format as unknown) === "lnsum")
    throw new Error("it is a saved view, and not a lesson: open it under Share");
  if (format !== LESSON_FORMAT)
    throw new Error(`it is not a lesson: it lacks "format": "${LESSON_FORMAT}"`);
  if (typeof v === "number" && v > FORMAT_VERSION)
    throw new Error(`its format version is ${v}, so it is from a later release`);
  const version = read.whole(FIRST_VERSION, FORMAT_VERSION)(v, "its format version");
  const { format: _, v: __, steps: stored, ...heading } = readLessonFields(content, "the lesson");
  const steps: Step[] = [];
  for (const value of stored) {
    try {
      steps.push(readStep(value, version, steps.at(-1)));
    } catch (cause) {
      throw new Error(`in step ${steps.length + 1}, ${messageOf(cause)}`, { cause });
    }
  }
  return { ...heading, steps };
}

function storedStep({ parts, sliders, state, ...words }: Step, before?: Step): StoredStep {
  const { v: _, ...brief } = toBrief(state);
  return {
    ...words,
    ...(parts.length > 0 && { parts }),
    ...(sliders && { sliders }),
    ...(state !== before?.state && { state: brief }),
  };
}

/**
 * The lesson as JSON, with one line for each step. Throws an error that says why, if it is too
 * large to be read back.
 */
export function lessonText({ title, summary, author, steps }: Lesson): string {
  if (steps.length > LIMITS.steps)
    throw new Error(
      `the lesson would have ${steps.length} steps, and the limit is ${LIMITS.steps}`,
    );
  const heading = { format: LESSON_FORMAT, v: FORMAT_VERSION, title, summary, author };
  const lines = steps.map((step, index) => JSON.stringify(storedStep(step, steps[index - 1])));
  const text = `${JSON.stringify(heading).slice(0, -1)},"steps":[\n${lines.join(",\n")}\n]}\n`;
  if (new Blob([text]).size > LIMITS.bytes)
    throw new Error(`the lesson would be larger than ${LIMITS.bytes / 1e6} MB, which is the limit`);
  return text;
}
