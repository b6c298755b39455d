// The ways to say how many times a term occurs.

import type { Count } from "../../lib/model.ts";
import type { InputMeasure } from "./measures.ts";

interface Layout {
  title: string;
  /** What stands beside each figure in the editor. */
  captions: string[];
  /** The headings of the same figures, as `readTerms` knows them. */
  headings: string[];
  count(first: number, second: number): Count | undefined;
}

export const OCCURRENCES = {
  once: { title: "Once", captions: [], headings: [], count: () => undefined },
  fixed: {
    title: "A fixed number of times",
    captions: ["times"],
    headings: ["occurrences"],
    count: (times) => times,
  },
  chance: {
    title: "With a probability",
    captions: ["probability"],
    headings: ["probability"],
    count: (p) => ({ family: "binomial", trials: 1, p }),
  },
  poisson: {
    title: "Poisson",
    captions: ["frequency"],
    headings: ["frequency"],
    count: (mean) => ({ family: "poisson", mean }),
  },
  "negative-binomial": {
    title: "Negative binomial",
    captions: ["frequency", "variance"],
    headings: ["frequency", "frequency variance"],
    count: (mean, variance) => ({ family: "negative-binomial", mean, variance }),
  },
  binomial: {
    title: "Binomial",
    captions: ["trials", "probability"],
    headings: ["trials", "probability"],
    count: (trials, p) => ({ family: "binomial", trials, p }),
  },
} satisfies Record<string, Layout>;

/** What kind of number stands beside each caption. */
export const COUNT_MEASURES: Record<string, InputMeasure> = {
  times: "whole",
  trials: "whole",
  probability: "probability",
  frequency: "frequency",
  variance: "frequency",
};

export type OccurrenceKind = keyof typeof OCCURRENCES;

/** A count as the user states it, with a figure for each caption; NaN while a box is empty. */
export interface Occurrence {
  kind: OccurrenceKind;
  figures: number[];
}

export const OCCURRENCE_TITLES = Object.fromEntries(
  Object.entries(OCCURRENCES).map(([kind, { title }]) => [kind, title]),
) as Record<OccurrenceKind, string>;

export function countOf({ kind, figures: [first, second] }: Occurrence): Count | undefined {
  return OCCURRENCES[kind].count(first, second);
}

export function occurrenceOf(count?: Count): Occurrence {
  if (count === undefined) return { kind: "once", figures: [] };
  if (typeof count === "number") return { kind: "fixed", figures: [count] };
  if (count.family === "poisson") return { kind: "poisson", figures: [count.mean] };
  if (count.family === "negative-binomial")
    return { kind: count.family, figures: [count.mean, count.variance] };
  return count.trials === 1
    ? { kind: "chance", figures: [count.p] }
    : { kind: "binomial", figures: [count.trials, count.p] };
}

/** Another kind of count, with the figures that the two kinds share. */
export function recast(count: Count | undefined, kind: OccurrenceKind): Count | undefined {
  const old = occurrenceOf(count);
  const known: string[] = OCCURRENCES[old.kind].captions;
  const kept = (caption: string) => old.figures[known.indexOf(caption)] ?? Number.NaN;
  return countOf({ kind, figures: OCCURRENCES[kind].captions.map(kept) });
}

/** How many times a term occurs on average. */
export function meanCount(count: Count = 1): number {
  if (typeof count === "number") return count;
  return count.family === "binomial" ? count.trials * count.p : count.mean;
}

/** The count with another value for one of its figures. */
export function withCountFigure(count: Count | undefined, place: number, value: number) {
  const { kind, figures } = occurrenceOf(count);
  return countOf({ kind, figures: figures.with(place, value) });
}
