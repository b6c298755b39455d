// The plain lognormal fit's μ and σ, and the button that takes them into the user's sum.

import { addTerm } from "../../state/problem/current.ts";
import { messageOf, sentence } from "../../state/text.ts";
import { button, h, setText } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import type { Analysis, Lognormal } from "./compute.ts";
import { describeLognormal } from "./wording.ts";

export interface LognormalFit {
  element: HTMLElement;
  show(analysis: Analysis, source: string | null): void;
}

export function lognormalFit(page: Page): LognormalFit {
  let term: (Lognormal & { name?: string }) | undefined;
  const words = h("span");
  const problem = h("span", { role: "alert" });

  function use(): void {
    try {
      page.update((state) => (term ? { ...addTerm(state, term), view: "answers" } : state));
    } catch (error) {
      setText(problem, sentence(messageOf(error)));
    }
  }

  const useButton = button("Use as a term", use, {
    title: "Add this lognormal to your own sum, and open Answers",
  });
  const element = h("p", { id: "data-lognormal" }, words, useButton, problem);
  return {
    element,
    show({ lognormal, isOwn }, source) {
      const name = source?.replace(/\.(csv|tsv|txt|xlsx)$/i, "");
      term = lognormal && { ...lognormal, name: isOwn ? name : undefined };
      element.hidden = !lognormal;
      setText(words, lognormal ? describeLognormal(lognormal) : "");
      setText(problem, "");
    },
  };
}
