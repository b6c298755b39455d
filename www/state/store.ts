import { notifyAll } from "./listeners.ts";
import { leavePreset } from "./preset.ts";
import type { State } from "./state.ts";

/** Holds the current state, and knows whether a gesture, such as a drag, is changing it. */
export class Store {
  #state: State;
  #holds = 0;
  readonly #listeners: (() => void)[] = [];

  constructor(state: State) {
    this.#state = state;
  }

  get state(): State {
    return this.#state;
  }

  get isHeld(): boolean {
    return this.#holds > 0;
  }

  update(change: (state: State) => State): void {
    this.replace(leavePreset(this.#state, change(this.#state)));
  }

  replace(state: State): void {
    if (state === this.#state) return;
    this.#state = state;
    notifyAll(this.#listeners);
  }

  /** Starts a gesture, and returns the function that ends it. */
  hold(): () => void {
    let isOver = false;
    this.#holds++;
    return () => {
      if (isOver) return;
      isOver = true;
      if (--this.#holds === 0) notifyAll(this.#listeners);
    };
  }

  /** Calls `listener` after each change, and at the end of each gesture. */
  subscribe(listener: () => void): void {
    this.#listeners.push(listener);
  }
}
