// Format versions 1 and 2 hold the model, and under `stated` only the forms to show it in.

import * as read from "../../lib/runtime/read.ts";
import { MAX_LISTED_TERMS, termCount } from "../model.ts";
import { between, positive } from "../readers.ts";
import type { State } from "../state.ts";
import { withProblem } from "./current.ts";
import { problemOfModel } from "./derive.ts";
import {
  changed,
  FORM_KINDS,
  type FormSettings,
  isCorrelated,
  type Problem,
  type StatedTerm,
} from "./problem.ts";
import { readScale } from "./read-problem.ts";
import { spelledOut, withEachTerm } from "./terms.ts";

/** `q` is the upper of two percentiles, and also the level of an error factor. */
const readForm = read.record(
  { kind: read.choice(FORM_KINDS), p: between(0, 1), q: between(0, 1), horizon: positive },
  ["kind", "p", "q"],
);

/** The last of the forms serves for any further terms. */
const readStated = read.record({
  forms: read.list(readForm, MAX_LISTED_TERMS),
  correlationsOf: readScale,
});

function shownIn(term: StatedTerm, { kind, p, q, horizon }: ReturnType<typeof readForm>) {
  const settings: Partial<FormSettings> = { horizon };
  if (kind === "quantiles") Object.assign(settings, { p, q });
  if (kind.endsWith("error-factor")) settings.level = q;
  return changed(term, { shownAs: kind === "mu-sigma" ? undefined : kind, ...settings });
}

/** The terms stay stated by μ and σ, and are only shown in their forms, so no answer changes at all. */
function problemFrom({ model, names }: State, stated: ReturnType<typeof readStated>): Problem {
  const { forms = [], correlationsOf = "logs" } = stated;
  const bare = problemOfModel(model, names);
  const needsEntries = forms.length > 1 && termCount(model) <= MAX_LISTED_TERMS;
  const listed = withEachTerm(needsEntries ? spelledOut(bare) : bare, (term, index) => {
    const form = forms[index] ?? forms.at(-1);
    const named = changed(term, { name: names[index] || undefined });
    return form ? shownIn(named, form) : named;
  });
  const { dependence } = listed;
  const hasScale = correlationsOf !== "logs" && isCorrelated(dependence);
  const areHoldings = forms.length > 0 && forms.every(({ kind }) => kind === "holding");
  return changed(listed, {
    dependence: hasScale ? { ...dependence, shownOf: correlationsOf } : dependence,
    holdings: areHoldings || undefined,
  });
}

/** The state of an earlier version, with the problem that its model and its `stated` part imply. */
export function withEarlierForms(state: State, part: unknown): State {
  const stated = readStated(part, "stated");
  try {
    const migrated = withProblem(state, problemFrom(state, stated));
    return migrated.problem ? migrated : state;
  } catch {
    // A model whose lists do not fit together states no problem. It opens as it is, with its fault.
    return state;
  }
}
