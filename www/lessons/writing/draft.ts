// The lesson that is being written. The browser keeps it in the format of a lesson file.

import { notifyAll } from "../../state/listeners.ts";
import { messageOf } from "../../state/text.ts";
import { withStorage } from "../../ui/storage.ts";
import { type Lesson, lessonText, readLesson, type Step } from "../format.ts";

const KEY = "lnsum: draft lesson";

const NOT_STORED =
  "This browser cannot keep the draft, so a reload would lose it. Share the lesson, and save it as a file.";

export const EMPTY: Lesson = { title: "", steps: [] };

class Draft {
  #lesson = EMPTY;
  #warning = "";
  /** Set if the stored draft cannot be read, as one from a later release cannot. It is left alone. */
  #isForeign = false;
  readonly #listeners = new Set<() => void>();

  constructor() {
    this.#load();
    // Another tab has changed it. Work that this tab could not store must not give way to that.
    addEventListener("storage", ({ key }) => key === KEY && !this.#warning && this.#load());
  }

  get lesson(): Lesson {
    return this.#lesson;
  }

  /** Why the draft would not survive a reload, or "" if it would. */
  get warning(): string {
    return this.#warning;
  }

  /** Throws an error that says why, and changes nothing, if the lesson is past a limit. */
  set({ title, summary, author, steps }: Lesson): void {
    const lesson = { title, summary, author, steps };
    const text = lessonText(lesson);
    this.#lesson = lesson;
    if (!this.#isForeign) this.#store(text);
    notifyAll(this.#listeners);
  }

  setSteps(steps: Step[]): void {
    this.set({ ...this.#lesson, steps });
  }

  /** Calls `listener` now and after each change, until the function that it returns is called. */
  watch(listener: () => void): () => void {
    this.#listeners.add(listener);
    listener();
    return () => this.#listeners.delete(listener);
  }

  #store(text: string): void {
    const isStored = withStorage("localStorage", (storage) => {
      storage.setItem(KEY, text);
      return true;
    });
    this.#warning = isStored ? "" : NOT_STORED;
  }

  #load(): void {
    const text = withStorage("localStorage", (storage) => storage.getItem(KEY));
    try {
      this.#lesson = text ? readLesson(JSON.parse(text)) : EMPTY;
    } catch (error) {
      this.#isForeign = true;
      this.#warning = `This browser holds a draft that cannot be read: ${messageOf(error)}. It is left as it is, so save your new work as a file.`;
    }
    notifyAll(this.#listeners);
  }
}

export const draft = new Draft();
