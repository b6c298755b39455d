// The inputs of a table of terms.

import { lowestRho, MAX_LISTED_TERMS, type Model } from "../model.ts";
import { tidy } from "../text.ts";
import { shownDependence, withEntry } from "./correlations.ts";
import { COUNT_MEASURES, OCCURRENCES, occurrenceOf, withCountFigure } from "./counts.ts";
import {
  FORMS,
  formOf,
  hasHorizon,
  settingsOf,
  shownTerm,
  weightHeading,
  withFigure,
  withHorizon,
} from "./forms.ts";
import {
  capitalised,
  type InputMeasure,
  type LabelledPlace,
  type Place,
  type Range,
} from "./measures.ts";
import {
  changed,
  type Dependence,
  hasPolicy,
  matrixOf,
  nameOf,
  POLICY_FIELDS,
  type StatedTerm,
  sizeOf,
  type TermList,
} from "./problem.ts";
import { withEachTerm, withTerm } from "./terms.ts";

type Entry = LabelledPlace<TermList>;

/** A larger matrix has too many pairs to list. */
const MOST_MATRIX_ROWS = 8;

/** Two terms may share a figure by chance. This many or more are taken to share it by design. */
const LEAST_SHARING = 3;

/** For the symbols that would say too little as a label by themselves. */
const FULL_NAMES: Record<string, string | undefined> = { μ: "log mean μ", σ: "log spread σ" };

function figurePlaces({ holdings }: TermList, stated: StatedTerm): Place<StatedTerm>[] {
  const term = shownTerm(stated);
  const { captions, measures, fields } = FORMS[term.form];
  const [first, second] = term.figures;
  const isInterval = term.form === "quantiles";
  const ids = isInterval ? ["lower", "upper"] : term.form === "fixed" ? ["amount"] : fields;
  const intervalLimits: Range[] = [
    [0, second],
    [first, Infinity],
  ];
  return captions(settingsOf(term)).map((caption, place) => ({
    id: ids[place],
    caption,
    // A holding's mean or percentile is that of one unit's growth, and so is no sum of money.
    measure: holdings && measures[place] === "amount" ? "growth" : measures[place],
    value: term.figures[place],
    limits: isInterval ? intervalLimits[place] : undefined,
    set: (term, value) => withFigure(term, place, value),
  }));
}

function countPlaces({ count }: StatedTerm): Place<StatedTerm>[] {
  const { kind, figures } = occurrenceOf(count);
  // The variance of a negative binomial count has to exceed its mean.
  const [mean, variance] = figures;
  const dispersedLimits: Range[] = [
    [0, variance * 0.999],
    [mean * 1.001, Infinity],
  ];
  return OCCURRENCES[kind].captions.map((caption, place) => ({
    id: caption,
    caption,
    measure: COUNT_MEASURES[caption],
    value: figures[place],
    limits: kind === "negative-binomial" ? dispersedLimits[place] : undefined,
    set: (term, value) => changed(term, { count: withCountFigure(term.count, place, value) }),
  }));
}

function weightPlace(problem: TermList, term: StatedTerm): Place<StatedTerm> {
  const { holdings, worth } = problem;
  const isAmount = worth === undefined && (holdings || formOf(term) === "holding");
  return {
    id: "weight",
    caption: weightHeading(term, problem),
    measure: isAmount ? "signed-amount" : "signed",
    value: term.weight ?? 1,
    set: (term, weight) => ({ ...term, weight }),
  };
}

function policyPlaces(term: StatedTerm): Place<StatedTerm>[] {
  return POLICY_FIELDS.flatMap((field) => {
    const value = term[field];
    if (value === undefined) return [];
    const measure = field === "limit" ? "amount" : "amount-or-zero";
    const set = (term: StatedTerm, value: number) => ({ ...term, [field]: value });
    return [{ id: field, caption: field, measure, value, set }];
  });
}

/** An entry for each number of each term, and one for each number that all the terms share. */
function termEntries(problem: TermList): { own: Entry[]; shared: Entry[] } {
  const { terms, holdings } = problem;
  const hasWeights = holdings || terms.some(({ weight }) => weight !== undefined);
  const places = terms.map((term) => [
    ...figurePlaces(problem, term),
    ...(hasWeights ? [weightPlace(problem, term)] : []),
    ...countPlaces(term),
    ...policyPlaces(term),
  ]);
  const own = places.flatMap((list, term) =>
    list.map((place) => ({
      ...place,
      id: `${place.id}-${term + 1}`,
      label: `${nameOf(problem, term)}: ${place.caption}`,
      term,
      set: (problem: TermList, value: number) =>
        withTerm(problem, term, (old) => place.set(old, value)),
    })),
  );
  const twinOf = (place: Place<StatedTerm>, list: Place<StatedTerm>[]) =>
    list.find(({ id, caption }) => id === place.id && caption === place.caption);
  const shared = places[0]
    .filter((place) => places.every((list) => twinOf(place, list)?.value === place.value))
    .map((place) => ({
      ...place,
      label: capitalised(
        `${FULL_NAMES[place.caption] ?? place.caption}${terms.length > 1 ? ", all terms" : ""}`,
      ),
      limits:
        terms.length > 1 ? commonLimits(places.map((list) => twinOf(place, list))) : place.limits,
      set: (problem: TermList, value: number) =>
        withEachTerm(problem, (old, index) =>
          (twinOf(place, places[index]) ?? place).set(old, value),
        ),
    }));
  return { own, shared };
}

function commonLimits(places: ({ limits?: Range } | undefined)[]): Range {
  const ends = (end: number) => places.flatMap((place) => place?.limits?.[end] ?? []);
  return [Math.max(...ends(0)), Math.min(...ends(1))];
}

function copulaEntry({ family, tau, theta = 0 }: NonNullable<Model["copula"]>): Entry {
  const setting =
    (field: "tau" | "theta") =>
    (problem: TermList, value: number): TermList => ({
      ...problem,
      dependence: { kind: "copula", copula: { family, [field]: value } },
    });
  if (tau !== undefined) {
    const caption = "Kendall’s τ";
    const limits: Range = [Math.min(0, tau), 0.95];
    return {
      id: "tau",
      caption,
      label: caption,
      measure: "correlation",
      value: tau,
      limits,
      set: setting("tau"),
    };
  }
  return {
    id: "copula-theta",
    caption: "copula parameter",
    label: "Copula parameter",
    measure: "signed",
    value: theta,
    limits: [family === "gumbel" ? 1 : Math.min(0, theta), 100],
    set: setting("theta"),
  };
}

const CORRELATION = { caption: "correlation", measure: "correlation" } as const;

function pairEntries(
  problem: TermList,
  dependence: Extract<Dependence, { kind: "matrix" }>,
): Entry[] {
  const { matrix } = dependence;
  return matrix.flatMap((row, i) =>
    row.slice(0, i).map((value, j) => ({
      ...CORRELATION,
      id: `rho-${j + 1}-${i + 1}`,
      label: `Correlation of ${nameOf(problem, j)} and ${nameOf(problem, i)}`,
      value,
      set: (problem: TermList, entry: number) => ({
        ...problem,
        dependence: { ...dependence, matrix: withEntry(matrix, i, j, entry) },
      }),
    })),
  );
}

function dependenceEntries(problem: TermList): Entry[] {
  const n = sizeOf(problem);
  const isCounted = problem.terms.some(({ count }) => count !== undefined);
  if (n < 2 && !isCounted) return [];
  if (!problem.dependence && problem.terms.some(hasPolicy)) return [];
  if (matrixOf(problem) && n > MOST_MATRIX_ROWS) return [];
  const dependence = shownDependence(problem) ?? { kind: "equal", rho: 0 };
  if (dependence.kind === "copula") return [copulaEntry(dependence.copula)];
  if (dependence.kind === "matrix")
    return n > MOST_MATRIX_ROWS ? [] : pairEntries(problem, dependence);
  const isEqual = dependence.kind === "equal";
  const lowestEqual = isCounted ? 0 : lowestRho({ n, mu: 0 });
  // Whether counted terms occur stays independent, which a bare "Correlation" would not suggest.
  const equalLabel = isCounted ? "Correlation of sizes" : "Correlation";
  return [
    {
      ...CORRELATION,
      id: "rho",
      label: isEqual ? equalLabel : "Correlation of neighbours",
      value: dependence.rho,
      isAssumed: problem.dependence ? undefined : true,
      limits: [isEqual ? lowestEqual : -1, 1],
      set: (problem, rho) => ({ ...problem, dependence: { ...dependence, rho } }),
    },
  ];
}

/** The numbers that belong to no one term. */
function generalEntries(problem: TermList): Entry[] {
  const { terms, copies = 1, constant, worth, dependence } = problem;
  const entry = (id: string, caption: string, measure: InputMeasure, value: number) => ({
    id,
    caption,
    label: capitalised(caption),
    measure,
    value,
  });
  const entries: Entry[] = [];
  if (terms.length === 1 && dependence?.kind !== "matrix") {
    const isRhoNegative = dependence?.kind === "equal" && dependence.rho < 0;
    const most = dependence?.kind === "neighbours" ? MAX_LISTED_TERMS : 1_000_000;
    entries.push({
      ...entry("n", "number of terms", "whole", copies),
      isAssumed: problem.copies === undefined ? true : undefined,
      limits: [1, isRhoNegative ? Math.floor(tidy(1 - 1 / dependence.rho)) : most],
      set: (problem, copies) => ({ ...problem, copies }),
    });
  }
  const { horizon } = settingsOf(terms[0]);
  const areHeld = problem.holdings ? terms.some(hasHorizon) : terms.every(hasHorizon);
  if (areHeld && terms.every((term) => settingsOf(term).horizon === horizon)) {
    entries.push({
      ...entry("horizon", "horizon", "years", horizon),
      set: (problem, horizon) => withEachTerm(problem, (term) => withHorizon(term, horizon)),
    });
  }
  if (worth !== undefined) {
    entries.push({
      ...entry("worth", "total value", "amount", worth),
      set: (problem, worth) => ({ ...problem, worth }),
    });
  }
  if (constant !== undefined) {
    entries.push({
      ...entry("constant", "constant", "signed-amount", constant),
      set: (problem, constant) => ({ ...problem, constant }),
    });
  }
  return entries;
}

/**
 * `listed` has one entry for a figure that all the terms share. `all` also has each term's own, so
 * that a slider keeps working when its figure comes to equal the others.
 */
export function termListEntries(problem: TermList): { listed: Entry[]; all: Entry[] } {
  const { own, shared } = termEntries(problem);
  const others = [...generalEntries(problem), ...dependenceEntries(problem)];
  const { length } = problem.terms;
  // Terms that differ often have equal weights, which the user still wants to move one by one.
  const areAlike = shared.length * length === own.length;
  const isListedOnce = ({ id }: Entry) =>
    length === 1 || (length >= LEAST_SHARING && (id !== "weight" || areAlike));
  const listedOnce = shared.filter(isListedOnce);
  const isCovered = ({ id, term = 0 }: Entry) =>
    listedOnce.some((entry) => id === `${entry.id}-${term + 1}`);
  return {
    listed: [...listedOnce, ...own.filter((entry) => !isCovered(entry)), ...others],
    all: [...own, ...shared, ...others],
  };
}
