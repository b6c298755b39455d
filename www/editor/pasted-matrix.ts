// Brings a matrix of correlations or covariances into the draft.

import { logCorrelation, splitCovariance } from "../lib/correlation.ts";
import type { MatrixTable } from "../lib/tables.ts";
import { Term } from "../lib/term.ts";
import { termFault } from "../state/problem/faults.ts";
import {
  formOf,
  fraction,
  hasHorizon,
  inForm,
  percent,
  settingsOf,
  shownTerm,
  withFigure,
  withParameter,
  withSd,
} from "../state/problem/forms.ts";
import { horizonWords, PERIODS_PER_YEAR } from "../state/problem/horizon.ts";
import { areSame, changed, type Scale, type StatedTerm } from "../state/problem/problem.ts";
import { withEachTerm } from "../state/problem/terms.ts";
import { DECIBEL } from "../state/units.ts";
import type { Draft } from "./draft.ts";

/** One thing that a matrix may be of. */
export interface Meaning {
  words: string;
  of: Scale;
  /** For a covariance: what its standard deviations are multiplied by, to be those of the terms. */
  factor?: number;
}

const CORRELATION_MEANINGS: Record<string, Meaning> = {
  values: { words: "Of the values", of: "values" },
  logs: { words: "Of the logarithms, such as log returns or dB", of: "logs" },
  ranks: { words: "Of the ranks (Spearman)", of: "ranks" },
};

export const hasNames = ({ terms }: Draft) =>
  terms.length > 1 && terms.some(({ name }) => name && !/^Term \d+$/.test(name));

/** Holdings' figures are yearly, whatever their horizon and the form that they are shown in. */
const isYearly = (draft: Draft, term: StatedTerm) => draft.holdings || hasHorizon(term);

function covarianceMeanings(draft: Draft): Record<string, Meaning> {
  const meanings: Record<string, Meaning> = {
    values: { words: "Of the values", of: "values" },
    logs: { words: "Of the natural logarithms", of: "logs" },
  };
  const ofLogs = (words: string, factor: number): Meaning => ({ words, of: "logs", factor });
  if (draft.terms.some((term) => [term.form, term.shownAs].includes("decibels")))
    meanings.decibels = ofLogs("Of the levels in dB", DECIBEL);
  if (!draft.terms.every((term) => isYearly(draft, term))) return meanings;
  meanings.monthly = ofLogs("Of monthly log returns", Math.sqrt(PERIODS_PER_YEAR.month));
  meanings.daily = ofLogs("Of daily log returns", Math.sqrt(PERIODS_PER_YEAR["trading day"]));
  const [horizon, ...others] = new Set(draft.terms.map((term) => settingsOf(term).horizon));
  const isOffered = Object.values(PERIODS_PER_YEAR).some((periods) => horizon === 1 / periods);
  if (others.length === 0 && !isOffered)
    meanings.horizon = ofLogs(`Of log returns over ${horizonWords(horizon)}`, horizon ** -0.5);
  return meanings;
}

/** The question that a matrix raises, with its possible answers. */
export function matrixQuestion(draft: Draft, { kind }: MatrixTable) {
  const question = `Is this a ${kind} matrix of the values or of their logarithms?`;
  if (kind === "correlation") return { question, meanings: CORRELATION_MEANINGS };
  const effect = draft.terms.some((term) => isYearly(draft, term))
    ? "It is taken as yearly, unless you choose another period. Its diagonal will replace the volatilities, and the returns will stay."
    : "Its diagonal will replace the terms’ spreads.";
  return { question: `${question} ${effect}`, meanings: covarianceMeanings(draft) };
}

/** Terms without names take those of the matrix, and its size too if they are all alike. */
export function fitted(draft: Draft, { values, labels }: MatrixTable): Draft {
  const size = values.length;
  const unnamed = draft.terms.map((term) => changed(term, { name: undefined, asRead: undefined }));
  const canResize = !hasNames(draft) && unnamed.every((term) => areSame(term, unnamed[0]));
  if (size !== draft.terms.length && !canResize)
    throw new Error(`The matrix is ${size} by ${size}, but there are ${draft.terms.length} terms`);
  if (hasNames(draft)) return draft;
  const terms = values.map((_, index) =>
    changed(draft.terms[index] ?? unnamed[0], { name: labels?.[index] }),
  );
  return changed(draft, { terms, copies: undefined });
}

/** Sets a holding's volatility from the sd of a year's return, or of its logarithm. */
function withYearlySpread(term: StatedTerm, sd: number, of: Scale): StatedTerm {
  const holding = inForm(term, "holding");
  const [expectedReturn] = shownTerm(holding).figures;
  const volatility =
    of === "logs" ? sd : new Term({ mean: 1 + fraction(expectedReturn), sd }).sigma;
  return inForm(withFigure(holding, 1, percent(volatility)), formOf(term));
}

const yearlyVolatility = (term: StatedTerm) =>
  fraction(shownTerm(inForm(term, "holding")).figures[1]);

/** A covariance sets each term's spread, and keeps the mean, median or return that the user gave. */
function withCovariance(draft: Draft, covariance: number[][], { of, factor = 1 }: Meaning): Draft {
  const { sd, correlation } = splitCovariance(covariance);
  const spread = withEachTerm(draft, (term, index) => {
    const size = sd[index] * factor;
    try {
      if (isYearly(draft, term)) return withYearlySpread(term, size, of);
      return of === "logs" ? withParameter(term, "sigma", size) : withSd(term, size);
    } catch (error) {
      throw termFault(draft, index, error);
    }
  });
  // The values' correlations change with the horizon, and those of the logarithms do not.
  const isOverOtherHorizon = (term: StatedTerm) =>
    isYearly(draft, term) && settingsOf(term).horizon !== 1;
  if (of === "values" && draft.terms.some(isOverOtherHorizon))
    return withCorrelations(
      spread,
      logCorrelation(correlation, spread.terms.map(yearlyVolatility)),
      "logs",
    );
  return withCorrelations(spread, correlation, of);
}

const withCorrelations = (draft: Draft, matrix: number[][], of: Scale): Draft => ({
  ...draft,
  dependence: { kind: "matrix", matrix, ...(of !== "logs" && { of }) },
});

/** The draft must have been `fitted` to the matrix. */
export const withMatrix = (draft: Draft, table: MatrixTable, meaning: Meaning): Draft =>
  table.kind === "covariance"
    ? withCovariance(draft, table.values, meaning)
    : withCorrelations(draft, table.values, meaning.of);
