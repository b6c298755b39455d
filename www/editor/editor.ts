// The dialog in which a sum is described in the user's own figures. The page's problem changes only
// when the draft is possible and the user takes it.

import "./editor.css";
import type { Nearest } from "../lib/correlation.ts";
import { isOpeningSum, shownProblem } from "../state/problem/current.ts";
import type { Problem, StatedAverage, StatedPlan } from "../state/problem/problem.ts";
import type { State } from "../state/state.ts";
import { messageOf, sentence } from "../state/text.ts";
import { openDialog } from "../ui/dialog.ts";
import { button, fill, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { typingFault } from "./boxes.ts";
import { dependenceSection } from "./dependence.ts";
import { described, unitsOf } from "./described.ts";
import type { Changes, Desk, Section } from "./desk.ts";
import {
  BLANK_TERMS,
  type Draft,
  FIRST_AVERAGE,
  FIRST_PLAN,
  finished,
  isBlankDraft,
  withImpliedHoldings,
} from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { averageSection, planSection } from "./path-forms.ts";
import { repairOffer } from "./repair-offer.ts";
import { summaryOf } from "./summary.ts";
import { termsSection } from "./terms.ts";
import type { Verdict } from "./verdict.ts";

/** A draft of each kind is kept, so that looking at another kind loses nothing. */
interface Drafts {
  terms: Draft;
  plan: StatedPlan;
  average: StatedAverage;
}

type Kind = keyof Drafts;

const KIND_TITLES: Record<Kind, string> = {
  terms: "A table of terms",
  plan: "A savings plan",
  average: "An average of prices",
};

/** The editor that was closed without its draft being taken or discarded, by Escape for instance. */
let interrupted: { editor: Editor; state: State } | undefined;

class Editor {
  /** Whether the user has changed a draft, which is then worth coming back to. */
  isEdited = false;
  readonly #page: Page;
  readonly #drafts: Drafts;
  readonly #changes: Changes;
  #kind: Kind;
  #dialog?: HTMLDialogElement;
  #repairing?: AbortController;
  #checks = 0;
  readonly #sections: Record<Kind, Section[]>;
  readonly #body = h("div", { class: "editor-sections" });
  readonly #offer = h("div", { class: "repair" });
  readonly #verdict = h("p", { class: "verdict", role: "status" });

  constructor(page: Page, problem: Problem) {
    this.#page = page;
    this.#kind = problem.kind;
    this.#drafts = {
      terms: BLANK_TERMS,
      plan: FIRST_PLAN,
      average: FIRST_AVERAGE,
      [problem.kind]: problem,
    };
    this.#changes = { hasNewTerms: this.#drafts.terms === BLANK_TERMS };
    const terms = termsSection(this.#desk("terms"), () => this.#startAfresh());
    const dependence = dependenceSection(this.#desk("terms"), this.#offer);
    terms.element.addEventListener("input", dependence.followTerms);
    this.#sections = {
      terms: [terms, dependence],
      plan: [planSection(this.#desk("plan"))],
      average: [averageSection(this.#desk("average"))],
    };
  }

  open(): void {
    const use = button("Use this sum", () => this.#use(), { class: "primary" });
    const foot = h(
      "div",
      { class: "dialog-foot" },
      this.#verdict,
      button("Discard", () => this.#finish()),
      use,
    );
    interrupted = { editor: this, state: this.#page.state };
    this.#dialog = openDialog("Describe your sum", this.#kindSwitcher(), this.#body);
    this.#dialog.classList.add("editor");
    this.#dialog.append(foot);
    // Otherwise the browser would leave the page for the file.
    acceptDrops(this.#dialog, () =>
      this.#say("Drop the file on Terms or on Dependence, in a table of terms.", true),
    );
    this.#dialog.addEventListener("close", () => this.#repairing?.abort());
    this.#show(this.#kind);
  }

  #startAfresh(): void {
    this.#dialog?.close();
    new Editor(this.#page, BLANK_TERMS).open();
  }

  #finish(): void {
    interrupted = undefined;
    this.#dialog?.close();
  }

  #kindSwitcher(): HTMLElement {
    const choices = (Object.keys(KIND_TITLES) as Kind[]).map((kind) => {
      const onchange = () => this.#show(kind);
      const radio = h("input", {
        type: "radio",
        name: "kind-of-sum",
        value: kind,
        checked: kind === this.#kind,
        onchange,
      });
      return h("label", {}, radio, KIND_TITLES[kind]);
    });
    return h(
      "div",
      { class: "switcher editor-kinds", role: "radiogroup", "aria-label": "Kind of sum" },
      ...choices,
    );
  }

  #show(kind: Kind): void {
    this.#kind = kind;
    fill(this.#body, ...this.#sections[kind].map(({ element }) => element));
    void this.#draw();
  }

  /** The problem that the page would get. */
  get #problem(): Problem {
    return this.#kind === "terms" ? finished(this.#drafts.terms) : this.#drafts[this.#kind];
  }

  #desk<K extends Kind>(kind: K): Desk<Drafts[K]> {
    const drafts = this.#drafts;
    const units = () => unitsOf(this.#page.state, drafts[kind], this.#changes);
    const keep = (draft: Drafts[K]) => {
      const before = drafts.terms;
      drafts[kind] = draft;
      drafts.terms = withImpliedHoldings(before, drafts.terms);
      this.isEdited = true;
    };
    const replace = (draft: Drafts[K]) => {
      keep(draft);
      void this.#draw();
    };
    return {
      page: this.#page,
      changes: this.#changes,
      get draft() {
        return drafts[kind];
      },
      get units() {
        return units();
      },
      edit: (draft) => {
        keep(draft);
        for (const section of this.#sections[kind]) section.followEdit?.();
        void this.#check();
      },
      replace,
      attempt: (change) => {
        try {
          replace(change(drafts[kind]));
        } catch (error) {
          void this.#draw().then(() => this.#say(sentence(messageOf(error)), true));
        }
      },
    };
  }

  /** Draws the sections again, with the focus where it was. */
  #draw(): Promise<unknown> {
    const focused = document.activeElement;
    const label = focused?.getAttribute("aria-label");
    for (const section of this.#sections[this.#kind]) section.draw();
    if (focused && !focused.isConnected) {
      const twin =
        label && this.#body.querySelector<HTMLElement>(`[aria-label="${CSS.escape(label)}"]`);
      (twin || this.#dialog?.querySelector<HTMLElement>(".dialog-body"))?.focus({
        preventScroll: true,
      });
    }
    return this.#check();
  }

  #say(text: string, isFault: boolean, row?: number): void {
    this.#verdict.textContent = text;
    this.#verdict.classList.toggle("faulty", isFault);
    for (const line of this.#body.querySelectorAll<HTMLElement>("tr[data-row]"))
      line.classList.toggle("faulty", line.dataset.row === String(row));
  }

  get #isBlank(): boolean {
    return this.#kind === "terms" && isBlankDraft(this.#drafts.terms);
  }

  /** Judges the draft and shows the verdict. Gives the problem if it is possible, and still the draft. */
  async #check(): Promise<Problem | undefined> {
    const check = ++this.#checks;
    const problem = this.#problem;
    this.#repairing?.abort();
    fill(this.#offer);
    const unread = typingFault(this.#body);
    if (unread) return void this.#say(unread, true);
    if (this.#isBlank) return void this.#say("Type a term’s figures, or paste a table.", false);
    try {
      const verdict = await this.#page.ask<Verdict>("judge", problem);
      if (check !== this.#checks) return undefined;
      if ("fault" in verdict) {
        if (verdict.isRepairable) void this.#offerRepair();
        return void this.#say(sentence(verdict.fault), true, verdict.row);
      }
      this.#say(
        summaryOf(problem, verdict, unitsOf(this.#page.state, problem, this.#changes)),
        false,
      );
      return problem;
    } catch (error) {
      return void this.#say(sentence(messageOf(error)), true);
    }
  }

  async #offerRepair(): Promise<void> {
    this.#repairing = new AbortController();
    const { signal } = this.#repairing;
    fill(this.#offer, h("p", {}, "Finding the nearest valid matrix…"));
    try {
      const nearest = await this.#page.ask<Nearest>("repair", this.#problem, { signal });
      fill(this.#offer, ...repairOffer(this.#desk("terms"), nearest));
      this.#offer.scrollIntoView({ block: "nearest" });
    } catch (error) {
      if (!signal.aborted)
        fill(this.#offer, h("p", {}, `There is no repair to offer: ${sentence(messageOf(error))}`));
    }
  }

  async #use(): Promise<void> {
    const problem = await this.#check();
    if (!problem && !this.#isBlank) return;
    const unsettled = this.#sections[this.#kind]
      .map((section) => section.unsettled?.())
      .find(Boolean);
    if (unsettled) {
      this.#say("A table that you opened has not been taken yet: settle it, or dismiss it.", true);
      unsettled.scrollIntoView({ block: "center" });
      unsettled.focus();
      return;
    }
    if (!problem)
      return this.#say("There is no sum yet. Type a term’s figures, or paste a table.", true);
    try {
      this.#page.update((state) => described(state, problem, this.#changes));
      this.#finish();
    } catch (error) {
      this.#say(sentence(messageOf(error)), true);
    }
  }
}

function openWith(page: Page, problem: Problem): void {
  const isStillMeant =
    interrupted?.editor.isEdited && shownProblem(interrupted.state) === shownProblem(page.state);
  ((isStillMeant && interrupted?.editor) || new Editor(page, problem)).open();
}

export const open = (page: Page) => openWith(page, shownProblem(page.state));

/** Starts empty if the page shows its opening sum, whose four copies and ρ could be kept by mistake. */
export const openForOwnSum = (page: Page) =>
  openWith(page, isOpeningSum(page.state) ? BLANK_TERMS : shownProblem(page.state));
