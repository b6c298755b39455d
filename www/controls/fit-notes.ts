// What the page says of a fit.

import type { Fitted } from "../compute/curves.ts";
import { releaseReferences } from "../state/preset.ts";
import { settings } from "../state/settings.ts";
import type { Note } from "../ui/notes.ts";
import type { Pen } from "../ui/pens.ts";
import type { Page } from "../ui/view.ts";

const BEYOND_THE_CONDITION =
  "The best reference for this K is narrower than the paper’s proof of convergence allows.";

/**
 * A fit's warnings, or why it does not apply. If the search for the best reference at this K has
 * passed over the paper's choice, the note offers that choice.
 */
export function fitNotes(page: Page, pen: Pen, fit: Fitted<object>): Note[] {
  const { notes, refusal, breaksCondition } = fit;
  if (refusal) return [{ pen, text: refusal, isCalm: true }];
  const warnings = notes.map((text) => ({ pen, text }));
  const { automatic, tuned } = settings.get(page.state);
  if (!breaksCondition || !(tuned || automatic === "best")) return warnings;
  const offer = {
    label: "Use the paper’s choice",
    accept: () =>
      page.update((state) =>
        settings.set(tuned ? releaseReferences(state) : state, { automatic: "paper" }),
      ),
  };
  return [...warnings, { pen, text: BEYOND_THE_CONDITION, isCalm: true, offer }];
}
