// The report's account of the model, in the figures that the user gave.

import { OCCURRENCES } from "../../editor/counts.ts";
import { type Draft, nameOf, type Row, SCALE_WORDS } from "../../editor/draft.ts";
import { hasErrorFactor, layoutOf, percent, weightHeading } from "../../editor/forms.ts";
import { horizonWords, inPeriods, PERIODS_PER_YEAR } from "../../editor/horizon.ts";
import type { Used } from "../../state/asked.ts";
import { STARTS_FROM } from "../../state/slices/answers.ts";
import { formatCount } from "../../state/text.ts";
import { formatAmount } from "../../ui/amounts.ts";
import { type Child, h } from "../../ui/dom.ts";
import { plainTable } from "../../ui/table.ts";

/** A larger matrix does not fit across a page. */
const MOST_MATRIX_ROWS = 14;

/** Enough for any figure that was typed, and too few to show a conversion's rounding. */
const INPUT_DIGITS = 9;

const typed = (value: number) => formatAmount(value, { unit: "plain", currency: "" }, INPUT_DIGITS);

function entriesOf({ form, figures, weight, occurs }: Row, used: Used): Map<string, string> {
  const isHolding = form.kind === "holding";
  const entries = new Map(layoutOf(form).headings.map((name, i) => [name, typed(figures[i])]));
  if (hasErrorFactor(form)) entries.set("at level", `${percent(form.q)}%`);
  if (isHolding) entries.set("held for", horizonWords(form.horizon ?? 1));
  if (isHolding || weight !== 1) {
    const text = isHolding ? formatAmount(weight, used.units, INPUT_DIGITS) : typed(weight);
    entries.set(weightHeading(form), text);
  }
  const { title, captions } = OCCURRENCES[occurs.kind];
  if (occurs.kind !== "once") entries.set("occurs", title);
  for (const [place, caption] of captions.entries())
    entries.set(caption, typed(occurs.figures[place]));
  return entries;
}

export function inputTables(draft: Draft, used: Used): Child[] {
  const { rows, copies, dependence } = draft;
  const names = rows.map((_, index) => nameOf(draft, index));
  const records = rows.map((row) => entriesOf(row, used));
  const headings = [...new Set(records.flatMap((record) => [...record.keys()]))];
  const usual: Record<string, string> = { weight: "1", occurs: OCCURRENCES.once.title };
  const terms = plainTable(
    "Terms",
    ["Term", ...headings],
    records.map((record, index) => [
      copies > 1 ? `Each of ${formatCount(copies)} terms` : names[index],
      ...headings.map((heading) => record.get(heading) ?? usual[heading] ?? null),
    ]),
  );
  if (dependence.kind !== "matrix") return [terms];
  if (rows.length > MOST_MATRIX_ROWS)
    return [terms, h("p", {}, "The matrix of correlations is too large to print here.")];
  const matrix = dependence.matrix.map((row, i) => [names[i], ...row.map(typed)]);
  return [terms, plainTable("Correlations", ["Correlation", ...names], matrix)];
}

function dependenceWords({ dependence, of }: Draft): string {
  if (dependence.kind === "independent") return "The terms are independent.";
  if (dependence.kind === "copula") {
    const { family, theta, tau = 0 } = dependence.copula;
    const strength = theta === undefined ? `Kendall’s τ = ${typed(tau)}` : `θ = ${typed(theta)}`;
    const name = family[0].toUpperCase() + family.slice(1);
    return `The terms are joined by a ${name} copula with ${strength}.`;
  }
  if (dependence.kind === "neighbours")
    return `The terms’ logarithms are jointly normal. Those that are k places apart have the correlation ${typed(dependence.rho)} to the power k.`;
  const correlations =
    dependence.kind === "equal"
      ? `Every pair has the correlation ${typed(dependence.rho)}, which is that`
      : "The correlations are those";
  return `The terms’ logarithms are jointly normal. ${correlations} of ${SCALE_WORDS[of]}.`;
}

function lossWords({ bad, today, units }: Used): string {
  const side = `${bad === "low" ? "Low" : "High"} values of the sum are the bad ones.`;
  return today === null
    ? `${side} It has no value today, so value at risk and expected shortfall are values of the sum itself.`
    : `${side} Losses are measured from today’s ${formatAmount(today, units, INPUT_DIGITS)}, and are not discounted.`;
}

export function assumptionsOf(draft: Draft, used: Used): string[] {
  const some = (test: (row: Row) => boolean) => draft.rows.some(test);
  const isInDays = ({ form }: Row) => inPeriods(form.horizon ?? 1).period === "trading day";
  return [
    "Each term is lognormal, and the sum adds them with their weights.",
    draft.shift !== 0 && `The constant ${typed(draft.shift)} is added.`,
    draft.rows.length * draft.copies > 1 && dependenceWords(draft),
    some(({ occurs }) => occurs.kind !== "once") &&
      "Each occurrence of a term is drawn anew, independently of how many there are.",
    some(({ form }) => form.kind === "holding") &&
      "Returns and volatilities are yearly, and each volatility is that of the log return. Holdings are not rebalanced.",
    some(isInDays) && `A year has ${PERIODS_PER_YEAR["trading day"]} trading days.`,
    used.units.unit === "decibels" &&
      "Decibels are of power, 10 log₁₀. The powers are added, and a mean level is that of the mean power.",
    STARTS_FROM[used.question] === "confidence" && lossWords(used),
    "The stated errors are those of the computation. They leave out any doubt about the inputs or the model.",
  ].filter((text) => typeof text === "string");
}
