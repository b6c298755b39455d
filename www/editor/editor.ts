// The dialog in which a sum is described in the user's own figures. The page's model changes only
// when the draft is possible and the user takes it.

import "./editor.css";
import { withModel } from "../state/problem/current.ts";
import type { State } from "../state/state.ts";
import { messageOf, sentence } from "../state/text.ts";
import { formatAmount } from "../ui/amounts.ts";
import { openDialog } from "../ui/dialog.ts";
import { button, fill, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import type { Verdict } from "./conversions.ts";
import { dependenceSection, repairOffer } from "./dependence.ts";
import { described, unitsOf } from "./described.ts";
import { convert, type Desk } from "./desk.ts";
import type { Draft } from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { counted } from "./report.ts";
import { termsSection } from "./terms.ts";

/** The editor that was closed without its draft being taken or discarded, by Escape for instance. */
let interrupted: { editor: Editor; state: State } | undefined;

class Editor implements Desk {
  readonly page: Page;
  draft: Draft;
  hasOwnDependence = false;
  hasNewTerms = false;
  currency?: string;
  #isEdited = false;
  #dialog?: HTMLDialogElement;
  #checking?: AbortController;
  #restating: Promise<void> = Promise.resolve();
  readonly #offer = h("div", { class: "repair" });
  readonly #verdict = h("p", { class: "verdict", role: "status" });
  readonly #terms: ReturnType<typeof termsSection>;
  readonly #dependence: ReturnType<typeof dependenceSection>;

  constructor(page: Page, draft: Draft) {
    this.page = page;
    this.draft = draft;
    this.#terms = termsSection(this);
    this.#dependence = dependenceSection(this, this.#offer);
  }

  open(): void {
    const discard = () => {
      interrupted = undefined;
      this.#dialog?.close();
    };
    const use = button("Use this sum", () => this.#use(), { class: "primary" });
    const foot = h("div", { class: "dialog-foot" }, this.#verdict, button("Discard", discard), use);
    interrupted = { editor: this, state: this.page.state };
    this.#dialog = openDialog("Describe your sum", this.#terms.element, this.#dependence.element);
    this.#dialog.classList.add("editor");
    this.#dialog.append(foot);
    // Otherwise the browser would leave the page for the file.
    acceptDrops(this.#dialog, () => this.#say("Drop the file on Terms or on Dependence.", true));
    this.#dialog.addEventListener("close", () => this.#checking?.abort());
    this.#dialog.addEventListener("renamed", () => this.#dependence.draw());
    this.#draw();
  }

  edit(draft: Draft): void {
    this.draft = draft;
    this.#isEdited = true;
    void this.#check();
  }

  replace(draft: Draft): void {
    this.draft = draft;
    this.#isEdited = true;
    this.#draw();
  }

  refuse(reason: string): void {
    void this.#draw().then(() => this.#say(reason, true));
  }

  restate(change: (draft: Draft) => Promise<Draft>): void {
    this.#restating = this.#restating.then(async () => {
      try {
        // An edit made while the worker was busy must not be overwritten.
        for (let from: Draft | undefined; from !== this.draft; ) {
          from = this.draft;
          const changed = await change(from);
          if (from === this.draft) this.draft = from = changed;
        }
        this.#draw();
      } catch (error) {
        this.refuse(`This cannot be converted yet. ${sentence(messageOf(error))}`);
      }
    });
  }

  /** Draws both tables again, with the focus where it was. */
  #draw(): Promise<unknown> {
    const focused = document.activeElement;
    const label = focused?.getAttribute("aria-label");
    this.#terms.draw();
    this.#dependence.draw();
    if (focused && !focused.isConnected) {
      const twin = label
        ? this.#dialog?.querySelector<HTMLElement>(`[aria-label="${CSS.escape(label)}"]`)
        : null;
      (twin ?? this.#dialog?.querySelector<HTMLElement>(".dialog-body"))?.focus({
        preventScroll: true,
      });
    }
    return this.#check();
  }

  #say(text: string, isProblem: boolean): void {
    this.#verdict.textContent = text;
    this.#verdict.classList.toggle("faulty", isProblem);
  }

  /** Judges the draft and shows the verdict, which is given back unless the draft has moved on. */
  async #check(): Promise<Verdict | undefined> {
    const { draft, page } = this;
    this.#checking?.abort();
    fill(this.#offer);
    try {
      const verdict = await convert(page, "judge", [draft]);
      if (draft !== this.draft) return undefined;
      if ("model" in verdict) {
        const { model, mean, sd } = verdict;
        const unit = unitsOf(page.state, this);
        const spread = unit.unit === "decibels" ? "" : ` and sd ${formatAmount(sd, unit)}`;
        const terms = counted(model.n ?? 1, "term");
        this.#say(`${terms}, with mean ${formatAmount(mean, unit)}${spread} in all.`, false);
      } else {
        this.#say(sentence(verdict.problem), true);
        if (verdict.isRepairable) void this.#offerRepair();
      }
      this.#terms.mark("row" in verdict ? verdict.row : undefined);
      return verdict;
    } catch (error) {
      this.#say(sentence(messageOf(error)), true);
      return undefined;
    }
  }

  async #offerRepair(): Promise<void> {
    this.#checking?.abort();
    this.#checking = new AbortController();
    const { signal } = this.#checking;
    fill(this.#offer, h("p", {}, "Finding the nearest valid matrix…"));
    try {
      fill(
        this.#offer,
        ...repairOffer(this, await convert(this.page, "repair", [this.draft], { signal })),
      );
      this.#offer.scrollIntoView({ block: "nearest" });
    } catch (error) {
      if (!signal.aborted)
        fill(this.#offer, h("p", {}, `There is no repair to offer: ${sentence(messageOf(error))}`));
    }
  }

  async #use(): Promise<void> {
    await this.#restating;
    const question = this.#dialog?.querySelector<HTMLElement>(".intake .problem button");
    if (question) {
      this.#say(
        "A table that you opened has not been taken yet: answer its question, or dismiss it.",
        true,
      );
      question.focus();
      return;
    }
    const verdict = await this.#check();
    if (!verdict || !("model" in verdict)) return;
    this.page.update((state) =>
      described(this.#isEdited ? withModel(state, verdict.model) : state, this),
    );
    interrupted = undefined;
    this.#dialog?.close();
  }
}

export async function open(page: Page): Promise<void> {
  const { model, names } = page.state;
  const isStillMeant = interrupted?.state.model === model && interrupted.state.names === names;
  const editor =
    (isStillMeant && interrupted?.editor) ||
    new Editor(page, await convert(page, "draftOf", [page.state]));
  editor.open();
}
