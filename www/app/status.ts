// What the page says about its own condition: busy, progress and problems.

import { assign, button, fill, h, setText } from "../ui/dom.ts";

const PROGRESS_AFTER_MS = 500;

/** The reason to be busy while the view's own result is being computed. */
export const RESULT = Symbol();

export class Status {
  readonly element: HTMLElement;
  readonly #main: HTMLElement;
  readonly #bar = h("progress", { "aria-label": "Computing" });
  readonly #words = h("span");
  readonly #working = h("div", { class: "working", hidden: true }, this.#bar, this.#words);
  readonly #link = h("div", { class: "problem", role: "alert" });
  readonly #failure = h("div", { class: "problem failure", role: "alert" });
  readonly #reasons = new Set<unknown>();
  #timer = 0;

  constructor(main: HTMLElement) {
    this.#main = main;
    this.element = h("div", { class: "status" }, this.#working, this.#link, this.#failure);
  }

  get isBusy(): boolean {
    return this.#reasons.size > 0;
  }

  /** Why the results on show are outdated, or "" if they are not. */
  get failure(): string {
    return this.#failure.textContent;
  }

  /** The page is busy for as long as it has any reason to be. */
  setBusy(reason: unknown, isBusy: boolean): void {
    if (isBusy) this.#reasons.add(reason);
    else this.#reasons.delete(reason);
    this.#main.setAttribute("aria-busy", String(this.isBusy));
    this.#main.classList.toggle("refining", this.#reasons.has(RESULT));
    if (!this.isBusy) {
      clearTimeout(this.#timer);
      this.#timer = 0;
      this.#bar.removeAttribute("value");
    } else {
      this.#timer ||= window.setTimeout(() => this.#showWorking(true), PROGRESS_AFTER_MS);
    }
    if (!this.#working.hidden) this.#showWorking(this.isBusy);
  }

  #showWorking(isShown: boolean): void {
    const isRough = this.#reasons.has(RESULT);
    assign(this.#working, { hidden: !isShown });
    setText(this.#words, isRough ? "Computing. These numbers are not final." : "");
    this.#main.classList.toggle("provisional", isRough);
  }

  setProgress(fraction: number): void {
    if (fraction > 0) this.#bar.value = fraction;
  }

  /** Why the results could not be brought up to date; `null` once they have been. */
  setFailure(message: string | null): void {
    setText(this.#failure, message ?? "");
    this.#main.classList.toggle("outdated", message !== null);
  }

  setLinkProblem(reason: string | null): void {
    const dismiss = button("Dismiss", () => this.setLinkProblem(null));
    const text = `This link cannot be read: ${reason}. What you see below is not what it held.`;
    fill(this.#link, ...(reason === null ? [] : [h("span", {}, text), dismiss]));
  }
}
