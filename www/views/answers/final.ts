// Waits for the final result of the state that the page is in, which is all that a report may show.

import type { State } from "../../state/state.ts";
import type { Page } from "../../ui/view.ts";
import type { Result } from "./compute.ts";
import { showsTheSame } from "./current.ts";

type Outcome = { result: Result } | { failure: string };

export class FinalResult {
  readonly #page: Page;
  #last?: Outcome & { state: State };
  #waiting: (() => void)[] = [];

  constructor(page: Page) {
    this.#page = page;
  }

  /** Hears of each result and each failure. A result that is not final has no `outcome`. */
  hear(state: State, outcome?: Outcome): void {
    this.#last = outcome && { ...outcome, state };
    for (const wake of this.#waiting.splice(0)) wake();
  }

  /** Rejects with the reason if the state has no result. */
  async get(): Promise<Result> {
    while (!this.#last || !showsTheSame(this.#last.state, this.#page.state))
      await new Promise<void>((wake) => this.#waiting.push(wake));
    if ("failure" in this.#last) throw new Error(this.#last.failure);
    return this.#last.result;
  }
}
