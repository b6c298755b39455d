// A threshold that is left open is chosen to suit the sum. Once the user starts to edit that sum, it
// has to stay put, or an edit would move the question along with the answer.

import { shownProblem } from "../../state/problem/current.ts";
import { inputsOf } from "../../state/problem/inputs.ts";
import { answers } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { units } from "../../state/units.ts";
import type { Page } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import { definitionOf } from "./kinds.ts";

const OPEN_SETTINGS = ["x", "upTo", "limit"] as const;

/** Writes down the thresholds of the question that were open, as they are on show. */
export function withThresholds(state: State, shown: Used | undefined): State {
  if (!shown) return state;
  const { asks } = definitionOf(shown);
  const open = OPEN_SETTINGS.filter((key) => asks[key] && answers.get(state)[key] === null);
  if (open.length === 0) return state;
  return answers.set(state, Object.fromEntries(open.map((key) => [key, shown[key]])));
}

export const withOpenThresholds = (state: State) =>
  answers.set(state, Object.fromEntries(OPEN_SETTINGS.map((key) => [key, null])));

/** Whether the model has changed and is still of the same things, unlike a new sum. */
function isEdit(before: State, after: State): boolean {
  if (before.model === after.model || units.get(before).unit !== units.get(after).unit)
    return false;
  const [old, now] = [before, after].map((state) => inputsOf(shownProblem(state)));
  const labels = new Set(now.map(({ label }) => label));
  return 2 * old.filter(({ label }) => labels.has(label)).length > old.length;
}

/** The page, for controls that edit the sum. `shown` gives the question that is on show. */
export function keepingThresholds(page: Page, shown: () => Used | undefined): Page {
  const update: Page["update"] = (change) =>
    page.update((before) => {
      const after = change(before);
      // The thresholds are fixed before the change, so that the change can still leave them open again.
      return isEdit(before, after) ? change(withThresholds(before, shown())) : after;
    });
  return Object.assign(Object.create(page), { update });
}
