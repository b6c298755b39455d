// Brings a table of terms into the draft. The table is read again after each correction, such as a
// tick on a row, and what the user has edited since must survive that.

import type { TermsTable } from "../lib/tables.ts";
import { matrixFrom } from "../state/problem/correlations.ts";
import { statedTotal } from "../state/problem/derive.ts";
import { statedTerm } from "../state/problem/forms.ts";
import { areSame, changed, matrixOf, nameOf, type StatedTerm } from "../state/problem/problem.ts";
import { withTerms } from "../state/problem/terms.ts";
import { LONGEST_CURRENCY, type Units } from "../state/units.ts";
import type { Changes } from "./desk.ts";
import { type Draft, type DraftTerm, isBlankDraft } from "./draft.ts";

/** What is remembered from one reading of a table to the next. */
export interface Reading {
  terms: StatedTerm[];
  constant?: number;
  /** The draft, followed by the terms whose rows are unticked, with the correlations of them all. */
  whole: Draft;
}

export interface Taken {
  draft: Draft;
  reading: Reading;
  changes: Changes;
  /** What the user has to be told. */
  notes: string[];
}

/** The heading of the weights that marks holdings, whatever their form. */
export const HOLDINGS_HEADING = "market value";

/** The fields that give a term's distribution, which only make sense together. */
const FIGURE_FIELDS = ["form", "figures", "shownAs", "p", "q", "level"];

const nameKey = ({ name = "" }: StatedTerm) => name.trim().toLowerCase();
const wholeKey = (term: StatedTerm) => JSON.stringify(term);
const figuresKey = (term: StatedTerm) => wholeKey({ ...term, name: undefined });

/** For each of `terms`, the index of the same term in `known`, or −1. They are matched by each key in turn. */
function matchedPlaces(
  terms: StatedTerm[],
  known: (StatedTerm | undefined)[],
  keys: ((term: StatedTerm) => string)[],
): number[] {
  const places = terms.map(() => -1);
  for (const key of keys) {
    const taken = new Set(places);
    const free = new Map<string, number[]>();
    for (const [place, term] of known.entries()) {
      if (term && key(term) && !taken.has(place))
        free.set(key(term), [...(free.get(key(term)) ?? []), place]);
    }
    for (const [index, term] of terms.entries()) {
      if (places[index] < 0) places[index] = free.get(key(term))?.shift() ?? -1;
    }
  }
  return places;
}

/** The user's term, with whatever the table says differently from before. */
function corrected(edited: DraftTerm, before: StatedTerm, read: StatedTerm): DraftTerm {
  const fields = Object.keys({ ...before, ...read });
  const differing = fields.filter(
    (field) => !areSame(Reflect.get(before, field), Reflect.get(read, field)),
  );
  if (differing.some((field) => FIGURE_FIELDS.includes(field))) differing.push(...FIGURE_FIELDS);
  const changes = Object.fromEntries(differing.map((field) => [field, Reflect.get(read, field)]));
  return changed(edited, { ...changes, asRead: read });
}

/** The horizon that all the draft's holdings share, if the table gives none of its own. */
function inheritedHorizon(draft: Draft, table: TermsTable): number | undefined {
  const hasOwn = Object.values(table.columns).includes("horizon") || table.periodsPerYear;
  const horizons = new Set(draft.terms.map(({ horizon }) => horizon));
  return !hasOwn && horizons.size === 1 ? [...horizons][0] : undefined;
}

/** A term in another form, among holdings that share a horizon, is held for as long as they are. */
function termsOf(table: TermsTable): StatedTerm[] {
  const terms = table.terms.map(statedTerm);
  const [horizon, ...others] = new Set(terms.flatMap((term) => term.horizon ?? []));
  return others.length > 0 ? terms : terms.map((term) => changed(term, { horizon }));
}

const newTerm = (read: StatedTerm, horizon?: number): DraftTerm =>
  changed<DraftTerm>(read, { asRead: read, horizon: horizon ?? read.horizon });

function areHoldings(terms: StatedTerm[], { columns }: TermsTable): boolean {
  const hasHeading = Object.entries(columns).some(
    ([heading, role]) => role !== "ignore" && heading.toLowerCase().startsWith(HOLDINGS_HEADING),
  );
  const hasWeights = terms.some(({ weight }) => weight !== undefined);
  return terms.some(({ form }) => form === "holding") || (hasHeading && hasWeights);
}

function unitsOfTable(terms: StatedTerm[], table: TermsTable): Units {
  const { currency } = table;
  if (terms.every(({ form }) => form === "decibels")) return { unit: "decibels", currency: "" };
  const isMoney = currency !== undefined || areHoldings(terms, table);
  const sign = currency && currency.length <= LONGEST_CURRENCY ? currency : "";
  return { unit: isMoney ? "money" : "plain", currency: sign };
}

function uncorrelatedNotes(draft: Draft, origins: number[]): string[] {
  const names = [...origins.keys()]
    .filter((index) => origins[index] < 0)
    .map((index) => nameOf(draft, index));
  if (names.length === 0 || !matrixOf(draft)) return [];
  const listed = names.length > 3 ? `${names.slice(0, 3).join(", ")} and others` : names.join(", ");
  return [
    `The matrix had no row for ${listed}, so those correlations are 0 until you set them below.`,
  ];
}

/** Today's value goes on applying while the weights are shares of the same whole. */
function keptWorth(before: Draft, after: Draft): number | undefined {
  const ratio = statedTotal({ ...after, constant: 0 }) / statedTotal({ ...before, constant: 0 });
  return ratio > 0.5 && ratio < 2 ? before.worth : undefined;
}

/** A table that has just been opened. Terms that the draft knows by name keep their dependence. */
function firstReading(
  draft: Draft,
  read: StatedTerm[],
  table: TermsTable,
  changes: Changes,
): Omit<Taken, "reading"> {
  const origins = matchedPlaces(read, draft.terms, [nameKey]);
  const areKnown = origins.filter((origin) => origin >= 0).length > read.length / 2;
  const horizon = areKnown || isBlankDraft(draft) ? inheritedHorizon(draft, table) : undefined;
  const terms = read.map((term) => newTerm(term, horizon));
  const holdings = areHoldings(read, table) || undefined;
  if (areKnown) {
    const renewed = withTerms(draft, terms, origins);
    const worth = holdings && keptWorth(draft, renewed);
    const constant = table.shift ?? draft.constant;
    const notes = uncorrelatedNotes(renewed, origins);
    return { draft: changed(renewed, { holdings, worth, constant }), changes, notes };
  }
  const fitsByPlace = draft.terms.length === terms.length && draft.terms.every(({ name }) => !name);
  const isMeantForThem = changes.hasOwnDependence && (!matrixOf(draft) || fitsByPlace);
  const dependence = isMeantForThem ? draft.dependence : undefined;
  const isDropped = draft.dependence && !isMeantForThem;
  return {
    draft: changed<Draft>(
      { kind: "terms", terms },
      { holdings, constant: table.shift, dependence },
    ),
    changes: { ...changes, hasNewTerms: true },
    notes: isDropped
      ? ["These are new terms, so they are independent until you set their dependence below."]
      : [],
  };
}

/** The draft, followed by the terms of `earlier` that the table's last reading left out. */
function withUnticked(draft: Draft, earlier: Reading): Draft {
  const ticked = new Set(earlier.terms);
  const unticked = earlier.whole.terms.filter(({ asRead }) => asRead && !ticked.has(asRead));
  const terms = [...draft.terms, ...unticked];
  const { dependence } = draft;
  if (dependence?.kind !== "matrix") return { ...draft, terms };

  const old = earlier.whole.dependence;
  const oldMatrix = old?.kind === "matrix" && old.of === dependence.of ? old.matrix : [];
  const oldPlaces = new Map(earlier.whole.terms.map((term, place) => [term.asRead ?? term, place]));
  const origins = terms.map((term) => oldPlaces.get(term.asRead ?? term) ?? -1);
  const entry = (i: number, j: number) =>
    dependence.matrix[i]?.[j] ?? oldMatrix[origins[i]]?.[origins[j]] ?? 0;
  return {
    ...draft,
    terms,
    dependence: { ...dependence, matrix: matrixFrom(terms.length, entry) },
  };
}

/** The same table, read again. Terms that the user has added or removed by hand stay so. */
function laterReading(
  draft: Draft,
  read: StatedTerm[],
  table: TermsTable,
  earlier: Reading,
): Omit<Taken, "changes"> {
  const present = withUnticked(draft, earlier);
  const inDraft = new Set(draft.terms.map(({ asRead }) => asRead));
  const removed = earlier.terms.filter((term) => !inDraft.has(term));
  const known = [...present.terms.map(({ asRead }) => asRead), ...removed];
  const places = matchedPlaces(read, known, [wholeKey, figuresKey, nameKey]);

  const all = [...present.terms];
  const horizon = inheritedHorizon(draft, table);
  const rows: { term: DraftTerm; origin: number }[] = [];
  for (const [index, origin] of places.entries()) {
    if (origin >= all.length) continue;
    const before = known[origin];
    if (before) all[origin] = corrected(all[origin], before, read[index]);
    rows.push({ term: before ? all[origin] : newTerm(read[index], horizon), origin });
  }
  for (const [origin, term] of draft.terms.entries()) if (!term.asRead) rows.push({ term, origin });
  if (rows.length === 0) throw new Error("that would leave no term");

  const origins = rows.map(({ origin }) => origin);
  const listed = withTerms(
    present,
    rows.map(({ term }) => term),
    origins,
  );
  const isOtherKind = areHoldings(read, table) !== areHoldings(earlier.terms, table);
  const result = changed<Draft>(listed, {
    constant: table.shift === earlier.constant ? draft.constant : table.shift,
    ...(isOtherKind && { holdings: areHoldings(read, table) || undefined, worth: undefined }),
  });
  const reading = { terms: read, constant: table.shift, whole: { ...present, terms: all } };
  return { draft: result, reading, notes: uncorrelatedNotes(result, origins) };
}

/** `earlier` is the last reading of the same table, if there was one. */
export function takeTable(
  draft: Draft,
  table: TermsTable,
  changes: Changes,
  earlier?: Reading,
): Taken {
  const read = termsOf(table);
  const withUnits = { ...changes, tableUnits: unitsOfTable(read, table) };
  if (earlier) return { ...laterReading(draft, read, table, earlier), changes: withUnits };
  const taken = firstReading(draft, read, table, withUnits);
  return { ...taken, reading: { terms: read, constant: table.shift, whole: taken.draft } };
}
