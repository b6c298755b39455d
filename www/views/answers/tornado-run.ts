// Collects the tornado's bars from a background worker, one input at a time.

import { shownProblem } from "../../state/problem/current.ts";
import { inputsOf } from "../../state/problem/inputs.ts";
import { messageOf } from "../../state/text.ts";
import type { Page } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import type { Bar, Order } from "./tasks/tornado-bar.ts";

/** For how long a tornado is worked on unasked. The inputs that are left then wait for a button. */
const UNASKED_MS = 10_000;

/** With more inputs than this, even guessing their order can take long, so nothing is done unasked. */
const MOST_UNASKED_INPUTS = 300;

/** A bar that is no longer wanted gets this long to end, since stopping it costs its worker. */
const GRACE_MS = 300;

/** The tornado of one answer. */
export class TornadoRun {
  /** The labels of all the inputs that the user stated, by their ids. */
  readonly labels: Map<string, string>;
  readonly bars = new Map<string, Bar>();
  /** Why the work broke off, if it did. */
  fault?: string;
  /** Settles when the work that is under way ends or pauses. */
  idle: Promise<void> = Promise.resolve();
  readonly #page: Page;
  readonly #order: Omit<Order, "id">;
  readonly #onChange: () => void;
  /** The ids in the order in which they are solved, once that is known. */
  #queue?: string[];
  #working?: AbortController;
  #wasLeft = false;

  constructor(page: Page, order: Omit<Order, "id">, onChange: () => void) {
    this.#page = page;
    this.#order = order;
    this.#onChange = onChange;
    const stated = inputsOf(shownProblem(order.state)).filter(({ isAssumed }) => !isAssumed);
    this.labels = new Map(stated.map(({ id, label }) => [id, label]));
  }

  get used(): Used {
    return this.#order.used;
  }

  get isWorking(): boolean {
    return this.#working !== undefined;
  }

  get missing(): number {
    return this.labels.size - this.bars.size;
  }

  /** Starts, for a limited time, unless the inputs are too many. */
  startUnasked(): void {
    if (this.labels.size > MOST_UNASKED_INPUTS) return;
    this.start();
    const working = this.#working;
    setTimeout(() => this.#working === working && this.pause(), UNASKED_MS);
  }

  /** Goes on with work that was left for another view. */
  resume(): void {
    if (this.#wasLeft) this.startUnasked();
  }

  start(): void {
    if (this.#working) return;
    const working = new AbortController();
    this.#working = working;
    this.#wasLeft = false;
    this.fault = undefined;
    this.idle = this.#work(working);
  }

  pause(): void {
    const working = this.#working;
    if (!working) return;
    this.#working = undefined;
    setTimeout(() => working.abort(), GRACE_MS);
    this.#onChange();
  }

  async #work(working: AbortController): Promise<void> {
    const options = { background: true, signal: working.signal };
    const isWanted = () => this.#working === working && this.#page.state.view === "answers";
    try {
      this.#queue ??=
        this.labels.size > MOST_UNASKED_INPUTS
          ? [...this.labels.keys()]
          : await this.#page.ask<string[]>("tornado-order", this.#order.state, options);
      for (const id of this.#queue.filter((id) => !this.bars.has(id))) {
        if (!isWanted()) break;
        const bar = await this.#page.ask<Bar>("tornado-bar", { ...this.#order, id }, options);
        this.bars.set(id, bar);
        this.#onChange();
      }
    } catch (error) {
      if (isWanted()) this.fault = messageOf(error);
    }
    if (this.#working === working) {
      this.#working = undefined;
      this.#wasLeft = this.#page.state.view !== "answers";
    }
    this.#onChange();
  }
}
