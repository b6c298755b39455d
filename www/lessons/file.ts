// A lesson as a file.

import { readJson } from "../state/saved-file.ts";
import { download } from "../ui/download.ts";
import { LESSON_FORMAT, type Lesson, LIMITS, lessonText, readLesson } from "./format.ts";

export const FILE_TYPES = ".json,application/json";

const contentOf = async (file: Blob) => readJson(new Uint8Array(await file.arrayBuffer()));

/** Whether the file calls itself a lesson. */
export async function isLessonFile(file: Blob): Promise<boolean> {
  const content = file.size <= LIMITS.bytes && (await contentOf(file).catch(() => null));
  return (content as { format?: unknown } | null)?.format === LESSON_FORMAT;
}

/** Throws an error that says why, if the file cannot be read. */
export async function readLessonFile(file: Blob): Promise<Lesson> {
  if (file.size > LIMITS.bytes)
    throw new Error(`it is larger than ${LIMITS.bytes / 1e6} MB, which is the limit for a lesson`);
  return readLesson(await contentOf(file));
}

export function saveLessonFile(lesson: Lesson): void {
  const words = lesson.title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const name = [...words.slice(0, 8), "lesson"].join("-");
  download(`${name}.json`, new Blob([lessonText(lesson)], { type: "application/json" }));
}
