// The report's account of a list of terms, in the figures that the user gave.

import { shownDependence } from "../../state/problem/correlations.ts";
import { OCCURRENCES, occurrenceOf } from "../../state/problem/counts.ts";
import {
  FORMS,
  hasHorizon,
  hasSetting,
  headingsOf,
  percent,
  settingsOf,
  shownTerm,
  weightHeading,
} from "../../state/problem/forms.ts";
import { horizonWords, inPeriods, PERIODS_PER_YEAR } from "../../state/problem/horizon.ts";
import { capitalised } from "../../state/problem/measures.ts";
import {
  nameOf,
  SCALE_WORDS,
  type StatedTerm,
  sizeOf,
  type TermList,
} from "../../state/problem/problem.ts";
import { formatCount } from "../../state/text.ts";
import { inputWords, typed } from "../../ui/input-words.ts";
import type { Used } from "./asked.ts";
import type { InputTable } from "./kind.ts";

/** A larger matrix would take several pages. */
const MOST_MATRIX_ROWS = 40;

/** The characters that fit across a printed page, beside the rows' names. */
const MATRIX_WIDTH = 70;

function entriesOf(stated: StatedTerm, { problem, units }: Used<TermList>): Map<string, string> {
  const term = shownTerm(stated);
  const { weight = 1 } = term;
  const { level, horizon } = settingsOf(term);
  const figure = (place: number) =>
    FORMS[term.form].measures[place] === "amount"
      ? inputWords({ unit: "amount" }, term.figures[place], units)
      : typed(term.figures[place]);
  const entries = new Map(headingsOf(term).map((name, place) => [name, figure(place)]));
  if (hasSetting(term, "level")) entries.set("at level", `${percent(level)}%`);
  if (hasHorizon(stated)) entries.set("held for", horizonWords(horizon));
  const heading = weightHeading(term, problem);
  if (heading === "value") entries.set(heading, inputWords({ unit: "amount" }, weight, units));
  else if (heading !== "weight" || weight !== 1) entries.set(heading, typed(weight));
  const { kind, figures } = occurrenceOf(term.count);
  const { title, captions } = OCCURRENCES[kind];
  if (kind !== "once") entries.set("occurs", title);
  for (const [place, caption] of captions.entries()) entries.set(caption, typed(figures[place]));
  for (const field of ["deductible", "limit"] as const) {
    const amount = term[field];
    if (amount !== undefined) entries.set(field, inputWords({ unit: "amount" }, amount, units));
  }
  return entries;
}

const USUAL_ENTRIES: Record<string, string> = {
  weight: "1",
  deductible: "none",
  limit: "none",
  occurs: OCCURRENCES.once.title,
};

/** One table for the terms of each form, since the columns of all forms would not fit a page. */
function tablesByForm(used: Used<TermList>): InputTable[] {
  const { terms, copies = 1 } = used.problem;
  const records = terms.map((term, index) => ({
    name: copies > 1 ? `Each of ${formatCount(copies)} terms` : nameOf(used.problem, index),
    form: headingsOf(shownTerm(term)).join(),
    entries: entriesOf(term, used),
  }));
  const forms = [...new Set(records.map(({ form }) => form))];
  return forms.map((form, index) => {
    const members = records.filter((record) => record.form === form);
    const headings = [...new Set(members.flatMap(({ entries }) => [...entries.keys()]))];
    return {
      title: forms.length > 1 ? `Terms, part ${index + 1}` : "Terms",
      headings: ["Term", ...headings],
      rows: members.map(({ name, entries }) => [
        name,
        ...headings.map((heading) => entries.get(heading) ?? USUAL_ENTRIES[heading] ?? "–"),
      ]),
    };
  });
}

/** The lower triangle, with numbered columns, in blocks that each fit across a page. */
function matrixTables(problem: TermList, matrix: number[][]): InputTable[] {
  const cells = matrix.map((row, i) => row.map((entry, j) => (j <= i ? typed(entry) : "")));
  const longest = Math.max(...cells.flat().map(({ length }) => length));
  const perBlock = Math.floor(MATRIX_WIDTH / (longest + 2));
  return Array.from({ length: Math.ceil(matrix.length / perBlock) }, (_, block) => {
    const first = block * perBlock;
    const columns = [...matrix.keys()].slice(first, first + perBlock);
    return {
      title: block === 0 ? "Correlations" : `Correlations, from column ${first + 1}`,
      headings: ["Correlation", ...columns.map((j) => String(j + 1))],
      rows: cells
        .map((row, i) => [`${i + 1}. ${nameOf(problem, i)}`, ...columns.map((j) => row[j])])
        .slice(first),
    };
  });
}

export function termTables(used: Used<TermList>): InputTable[] {
  const dependence = shownDependence(used.problem);
  const isPrinted = dependence?.kind === "matrix" && dependence.matrix.length <= MOST_MATRIX_ROWS;
  return [
    ...tablesByForm(used),
    ...(isPrinted ? matrixTables(used.problem, dependence.matrix) : []),
  ];
}

function dependenceWords(problem: TermList): string {
  const dependence = shownDependence(problem);
  if (!dependence) return "The terms are independent.";
  if (dependence.kind === "copula") {
    const { family, theta, tau = 0 } = dependence.copula;
    const strength = theta === undefined ? `Kendall’s τ = ${typed(tau)}` : `θ = ${typed(theta)}`;
    const name = capitalised(family);
    return `The terms are joined by a ${name} copula with ${strength}.`;
  }
  const normal = "The terms’ logarithms are jointly normal.";
  if (dependence.kind === "neighbours")
    return `${normal} Those that are k places apart have the correlation ${typed(dependence.rho)} to the power k.`;
  const scale = SCALE_WORDS[dependence.of ?? "logs"];
  if (dependence.kind === "equal")
    return `${normal} Every pair has the correlation ${typed(dependence.rho)}, which is that of ${scale}.`;
  const leftOut = dependence.matrix.length > MOST_MATRIX_ROWS ? " They are too many to print." : "";
  return `${normal} The correlations are those of ${scale}.${leftOut}`;
}

function countedWords(problem: TermList): string {
  const dependence = shownDependence(problem);
  if (dependence?.kind === "equal" && dependence.rho !== 0)
    return `Any two occurrences have the correlation ${typed(dependence.rho)}, which is that of ${SCALE_WORDS[dependence.of ?? "logs"]}. The counts are independent of the sizes and of each other.`;
  const isIndependent = !dependence || dependence.kind === "equal";
  return `${isIndependent ? "The terms are independent." : dependenceWords(problem)} Each occurrence of a term is drawn anew, independently of how many there are.`;
}

export function termAssumptions({ problem, units }: Used<TermList>): string[] {
  const { terms, constant = 0, worth } = problem;
  const amount = (value: number) => inputWords({ unit: "amount" }, value, units);
  const hasFixed = terms.some(({ form }) => form === "fixed");
  const isCounted = terms.some(({ count }) => count !== undefined);
  const holdings = terms.filter(hasHorizon);
  const isInDays = (term: StatedTerm) =>
    inPeriods(settingsOf(term).horizon).period === "trading day";
  return [
    `Each term is lognormal${hasFixed ? " or a fixed amount" : ""}, and the sum adds them with their weights.`,
    terms.some(({ deductible, limit }) => deductible !== undefined || limit !== undefined) &&
      "Each occurrence pays what exceeds its deductible, up to its limit. Its weight applies after both.",
    worth !== undefined && `The weights are shares of ${amount(worth)}.`,
    constant !== 0 && `The constant ${amount(constant)} is added.`,
    isCounted ? countedWords(problem) : sizeOf(problem) > 1 && dependenceWords(problem),
    holdings.length > 0 &&
      "Returns and volatilities are yearly, and each volatility is that of the log return. Holdings are not rebalanced.",
    holdings.some(isInDays) && `A year has ${PERIODS_PER_YEAR["trading day"]} trading days.`,
  ].filter((text) => typeof text === "string");
}
