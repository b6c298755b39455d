// What the page learns from a finished draft, besides its model: names, forms, the unit, and the
// question that people who state a sum that way usually ask.

import { display, figures } from "../state/settings.ts";
import { type Answers, answers } from "../state/slices/answers.ts";
import { type Form, type FormKind, stated } from "../state/slices/stated.ts";
import type { State } from "../state/state.ts";
import { LONGEST_CURRENCY, type Units, units } from "../state/units.ts";
import type { Desk } from "./desk.ts";

type Outcome = Pick<Desk, "draft" | "hasNewTerms" | "currency">;

const areAll = (forms: Form[], kind: FormKind) =>
  forms.length > 0 && forms.every((form) => form.kind === kind);

/** Whether the terms have only now come to be all of this kind. */
function become(state: State, { draft, hasNewTerms }: Outcome, kind: FormKind): boolean {
  const forms = draft.rows.map(({ form }) => form);
  return areAll(forms, kind) && (hasNewTerms || !areAll(stated.get(state).forms, kind));
}

/** The unit that the terms imply. One that the user chose stays while they imply none. */
export function unitsOf(state: State, outcome: Outcome): Units {
  const old = units.get(state);
  const { hasNewTerms, currency } = outcome;
  if (become(state, outcome, "decibels")) return { ...old, unit: "decibels" };
  if (currency !== undefined)
    return { unit: "money", currency: currency.length > LONGEST_CURRENCY ? "" : currency };
  const wasPreset = hasNewTerms && display.get(state).preset !== null;
  const kept = wasPreset || (hasNewTerms && old.unit === "decibels") ? units.initial : old;
  return become(state, outcome, "holding") ? { ...kept, unit: "money" } : kept;
}

function usualQuestion(state: State, outcome: Outcome): Partial<Answers> {
  if (become(state, outcome, "holding")) return { question: "value-at-risk", picture: "density" };
  return become(state, outcome, "decibels") ? { question: "above", picture: "exceedance" } : {};
}

export function described(state: State, outcome: Outcome): State {
  const { rows, of } = outcome.draft;
  const names = rows.map(({ name }) => name.trim());
  const forms = rows.map(({ form }) => form);
  const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);
  while (names.at(-1) === "") names.pop();
  while (forms.length > 1 && isSame(forms.at(-1), forms.at(-2))) forms.pop();
  const named = stated.set({ ...state, names }, { forms, correlationsOf: of });
  const inUnit = units.set(named, unitsOf(state, outcome));
  const question = usualQuestion(state, outcome);
  if (!outcome.hasNewTerms && !question.question) return inUnit;
  const { x, upTo, today, bad, axis, manyBars } = answers.initial;
  const asked = answers.set(inUnit, { x, upTo, today, bad, axis, manyBars, ...question });
  return figures.set(asked, { zoom: [] });
}
