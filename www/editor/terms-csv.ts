// The table of terms as `readTerms` reads it back.

import { OCCURRENCES, occurrenceOf } from "../state/problem/counts.ts";
import { weightsOf } from "../state/problem/derive.ts";
import { FORMS, hasSetting, headingsOf, settingsOf, shownTerm } from "../state/problem/forms.ts";
import { nameOf, type StatedTerm, type TermList } from "../state/problem/problem.ts";
import type { Cell } from "../ui/download.ts";
import { HOLDINGS_HEADING } from "./pasted-terms.ts";

type Entry = [heading: string, cell: Cell];

/** Gives a heading of amounts its currency. */
type InMoney = (heading: string) => string;

function figureEntries(term: StatedTerm, inMoney: InMoney): Entry[] {
  const { form, figures } = term;
  const { horizon, level } = settingsOf(term);
  if (form === "fixed")
    return figureEntries({ form: "mean-sd", figures: [figures[0], 0] }, inMoney);
  if (form === "holding") {
    return [
      ["expected return (%)", figures[0]],
      ["volatility (%)", figures[1]],
      ["horizon", horizon],
    ];
  }
  const entries = headingsOf(term).map((heading, place): Entry => {
    const isAmount = FORMS[form].measures[place] === "amount";
    return [isAmount ? inMoney(heading) : heading, figures[place]];
  });
  return hasSetting(term, "level") ? [...entries, ["level", level]] : entries;
}

function countEntries({ count }: StatedTerm, areSomeCounted: boolean): Entry[] {
  const { kind, figures } = occurrenceOf(count ?? (areSomeCounted ? 1 : undefined));
  return OCCURRENCES[kind].headings.map((heading, place) => [heading, figures[place]]);
}

/** The terms must each have a row. They are written in the forms on show. */
export function termsAsCells(problem: TermList, currency = ""): Cell[][] {
  const { holdings, constant } = problem;
  const terms = problem.terms.map(shownTerm);
  const weights = weightsOf(problem);
  const inMoney: InMoney = (heading) => (currency ? `${heading} (${currency})` : heading);
  // The figures of a holding are those of one unit of money, and its weight is the amount.
  const inFigures: InMoney = holdings ? (heading) => heading : inMoney;
  const areReturns = terms.every(({ form }) => form === "holding");
  const weightHeading = holdings ? inMoney(areReturns ? "value" : HOLDINGS_HEADING) : "weight";
  const some = (field: keyof StatedTerm) => terms.some((term) => term[field] !== undefined);
  const [areSomeCounted, hasDeductibles, hasLimits] = [
    some("count"),
    some("deductible"),
    some("limit"),
  ];

  const groups: ((term: StatedTerm, index: number) => Entry[])[] = [
    (_, index) => [["name", nameOf(problem, index)]],
    (term) => figureEntries(term, inFigures),
    (term) => countEntries(term, areSomeCounted),
    ({ deductible = 0 }) => (hasDeductibles ? [[inFigures("deductible"), deductible]] : []),
    ({ limit }) => (hasLimits ? [[inFigures("limit"), limit ?? "none"]] : []),
    (_, index) => [[weightHeading, weights[index]]],
  ];
  const entries = groups.map((group) => terms.map(group));
  const headings = [...new Set(entries.flat(2).map(([heading]) => heading))];
  const records = terms.map((_, index) => new Map(entries.flatMap((group) => group[index])));
  if (constant) {
    headings.push(inMoney("constant"));
    records.push(
      new Map<string, Cell>([
        ["name", "Constant"],
        [inMoney("constant"), constant],
      ]),
    );
  }
  return [
    headings,
    ...records.map((record) => headings.map((heading) => record.get(heading) ?? null)),
  ];
}
