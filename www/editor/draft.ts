// A draft is a problem as it stands in the editor: an empty box is NaN, and the whole is not yet
// known to be possible.

import { occurrenceOf, recast } from "../state/problem/counts.ts";
import { termFault } from "../state/problem/faults.ts";
import {
  blankFigures,
  FORMS,
  formOf,
  hasHorizon,
  inForm,
  isBlank,
  settingsOf,
} from "../state/problem/forms.ts";
import {
  changed,
  type FormKind,
  type FormSettings,
  type StatedAverage,
  type StatedPlan,
  type StatedTerm,
  type TermList,
} from "../state/problem/problem.ts";
import { withEachTerm } from "../state/problem/terms.ts";

export interface DraftTerm extends StatedTerm {
  /** The term as the open table has it, which tells the user's edits from the table's figures. */
  asRead?: StatedTerm;
}

export interface Draft extends TermList {
  terms: DraftTerm[];
}

export const BLANK_TERMS: Draft = {
  kind: "terms",
  terms: [{ form: "mean-sd", figures: blankFigures("mean-sd") }],
};

export const FIRST_PLAN: StatedPlan = {
  kind: "plan",
  start: 0,
  expectedReturn: 6,
  volatility: 15,
  perYear: 12,
  stages: [{ kind: "deposit", years: 30, amount: 500, growth: 0 }],
};

export const FIRST_AVERAGE: StatedAverage = {
  kind: "average",
  spot: 100,
  rate: 5,
  dividendYield: 0,
  volatility: 30,
  maturity: 1,
  dates: 12,
};

export const isBlankDraft = ({ terms }: TermList) => terms.every(isBlank);

/** An empty term with the form, the settings and the kind of count of this one. */
export function blankLike(term: StatedTerm): StatedTerm {
  const form = formOf(term);
  const { p, q, level, horizon } = term;
  const count = recast(undefined, occurrenceOf(term.count).kind);
  return changed<StatedTerm>(
    { form, figures: blankFigures(form) },
    { p, q, level, horizon, count },
  );
}

/** Whether the user gave the terms in this form, and did not merely ask to see them in it. */
export const areGivenAs = ({ terms }: TermList, form: FormKind) =>
  terms.every((term) => formOf(term) === form) && terms.some((term) => term.form === form);

/** Terms that come to be given by return and volatility are holdings, and stay so in any form. */
export function withImpliedHoldings(before: TermList, after: Draft): Draft {
  const areHoldings = areGivenAs(after, "holding");
  if (areHoldings === areGivenAs(before, "holding")) return after;
  if (areHoldings) return { ...after, holdings: true };
  return isBlankDraft(after) ? changed(after, { holdings: undefined, worth: undefined }) : after;
}

/**
 * The same sum, with one of its terms (all by default) shown in another form, at the levels or
 * the horizon of the terms that have that form already. Throws if a term cannot be converted.
 */
export function reformed(draft: Draft, form: FormKind, only?: number): Draft {
  const example = draft.terms.find((term) => formOf(term) === form);
  const shared = FORMS[form].settings.map(
    (key) => [key, example && settingsOf(example)[key]] as const,
  );
  return withEachTerm(draft, (term, index) => {
    if (only !== undefined && index !== only) return term;
    const isOpen = (key: keyof FormSettings) =>
      term[key] === undefined && !FORMS[term.form].settings.includes(key);
    const adopted = draft.holdings ? shared.filter(([key]) => key !== "horizon") : shared;
    try {
      return inForm(
        changed(term, Object.fromEntries(adopted.filter(([key]) => isOpen(key)))),
        form,
      );
    } catch (error) {
      throw termFault(draft, index, error);
    }
  });
}

/** Two equal percentiles are a fixed amount. As percentiles, each one's slider would block the other. */
function fixedIfCertain(term: StatedTerm): StatedTerm {
  const [low, high] = term.figures;
  if (term.form !== "quantiles" || low !== high) return term;
  return changed(term, { form: "fixed", figures: [low], shownAs: undefined });
}

/** The problem to keep: without the editor's own notes, and without what has no effect. */
export function finished(draft: Draft): TermList {
  const terms = draft.terms.map(({ asRead: _, ...typed }) => {
    const term = fixedIfCertain(typed);
    const used = [...FORMS[term.form].settings, ...FORMS[formOf(term)].settings];
    const ifUsed = (key: keyof FormSettings) => (used.includes(key) ? term[key] : undefined);
    const keepsHorizon = hasHorizon(term) || (draft.holdings && Number(term.horizon) > 0);
    return changed(term, {
      name: term.name?.trim() || undefined,
      p: ifUsed("p"),
      q: ifUsed("q"),
      level: ifUsed("level"),
      horizon: keepsHorizon && term.horizon !== 1 ? term.horizon : undefined,
      weight: term.weight === 1 ? undefined : term.weight,
    });
  });
  return changed<TermList>(draft, {
    terms,
    copies: draft.copies === 1 ? undefined : draft.copies,
    constant: draft.constant === 0 ? undefined : draft.constant,
  });
}
