// What the page says of a fit.

import type { Fitted } from "../compute/curves.ts";
import { settings } from "../state/settings.ts";
import type { Note } from "../ui/notes.ts";
import type { Pen } from "../ui/pens.ts";
import type { Page } from "../ui/view.ts";

const BEYOND_THE_CONDITION =
  "The best reference for this K is narrower than the paper’s proof of convergence allows.";

/** Why it does not apply, or its warnings. Where the automatic choice passed over the paper's, it offers that. */
export function fitNotes(page: Page, pen: Pen, fit: Fitted<object>): Note[] {
  const { notes, refusal, breaksCondition } = fit;
  if (refusal) return [{ pen, text: refusal, isCalm: true }];
  const warnings = notes.map((text) => ({ pen, text }));
  if (!breaksCondition) return warnings;
  const offer = {
    label: "Use the paper’s choice",
    accept: () => page.update((state) => settings.set(state, { automatic: "paper" })),
  };
  return [...warnings, { pen, text: BEYOND_THE_CONDITION, isCalm: true, offer }];
}
