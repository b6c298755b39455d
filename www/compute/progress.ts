// One rising fraction for a job, from the steps that it yields and the engine's reports within them.

/**
 * The engine reports each long question from 0 to 1, but not how many more will follow. So each one
 * is counted as this share of the work that is left.
 */
const SHARE_OF_A_QUESTION = 0.7;

const REPORT_EVERY_MS = 100;

export class Progress {
  readonly #report: (fraction: number) => void;
  #done = 0;
  /** What was done when the current question began, and how far that question has got. */
  #question = { start: 0, fraction: 0 };
  #reportedAt = performance.now();

  constructor(report: (fraction: number) => void) {
    this.#report = report;
  }

  /** The job has finished a step, and says that this much of it is done. */
  step(fraction: number): void {
    this.#advance(fraction);
    this.#question = { start: this.#done, fraction: 0 };
  }

  /** The engine has done this much of a question. A fraction that falls belongs to the next one. */
  within(fraction: number): void {
    const start = fraction < this.#question.fraction ? this.#done : this.#question.start;
    this.#question = { start, fraction };
    this.#advance(start + (1 - start) * SHARE_OF_A_QUESTION * fraction);
  }

  #advance(fraction: number): void {
    this.#done = Math.max(this.#done, fraction);
    if (performance.now() - this.#reportedAt < REPORT_EVERY_MS) return;
    this.#reportedAt = performance.now();
    this.#report(this.#done);
  }
}
