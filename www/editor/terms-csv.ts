// The table of terms as `readTerms` reads it back.

import type { Cell } from "../ui/download.ts";
import { OCCURRENCES } from "./counts.ts";
import { type Draft, nameOf, type Row } from "./draft.ts";
import { fraction, hasErrorFactor, layoutOf, weightHeading } from "./forms.ts";

type Entry = [heading: string, cell: Cell];

function figureEntries({ form, figures }: Row): Entry[] {
  if (form.kind === "holding") {
    return [
      ["expected return", fraction(figures[0])],
      ["volatility", fraction(figures[1])],
      ["horizon", form.horizon ?? 1],
    ];
  }
  const entries = layoutOf(form).headings.map((heading, place): Entry => [heading, figures[place]]);
  return hasErrorFactor(form) ? [...entries, ["level", form.q]] : entries;
}

export function termsAsCells(draft: Draft): Cell[][] {
  const groups: ((row: Row, index: number) => Entry[])[] = [
    (_, index) => [["name", nameOf(draft, index)]],
    figureEntries,
    ({ occurs: { kind, figures } }) =>
      OCCURRENCES[kind].headings.map((heading, place) => [heading, figures[place]]),
    ({ form, weight }) => [[weightHeading(form), weight]],
  ];
  const entries = groups.map((group) => draft.rows.map(group));
  const headings = [...new Set(entries.flat(2).map(([heading]) => heading))];
  const records = draft.rows.map((_, index) => new Map(entries.flatMap((group) => group[index])));
  return [
    headings,
    ...records.map((record) => headings.map((heading) => record.get(heading) ?? null)),
  ];
}
