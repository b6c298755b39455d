// The lesson that a state names, and starting one.

import type { display } from "../state/settings.ts";
import type { Page } from "../ui/view.ts";
import type { Lesson } from "./format.ts";
import { LESSONS } from "./index.ts";
import { pack, unpack } from "./packed.ts";
import { type NamedLesson, stateAt } from "./play.ts";

export type Place = NonNullable<typeof display.initial.lesson>;

/** The last packed lesson in use, so that moving between its steps needs no wait. */
let latest: NamedLesson | undefined;

/** The lesson at a place, if it is built in or already unpacked. */
export function knownLesson({ id, packed }: Place): NamedLesson | undefined {
  if (packed === undefined) return LESSONS.find((lesson) => lesson.id === id);
  return latest?.packed === packed ? latest : undefined;
}

/** Throws an error that says why, if the place holds a lesson that cannot be read. */
export async function findLesson(place: Place): Promise<NamedLesson | undefined> {
  if (place.packed !== undefined && !knownLesson(place)) latest = await unpack(place.packed);
  return knownLesson(place);
}

/** A built-in lesson as it is, and any other one packed. */
export async function named(lesson: Lesson): Promise<NamedLesson> {
  if (lesson.steps.length === 0) throw new Error("the lesson has no steps");
  if ("id" in lesson) return lesson as NamedLesson;
  latest = await pack(lesson);
  return latest;
}

export async function startLesson(page: Page, lesson: Lesson): Promise<void> {
  page.replace(stateAt(await named(lesson), 1, page.state));
}
