// The sentence that reads an answer out, and the lines around it. This runs in the worker.

import { atomsOf, notableAtoms } from "../../compute/atoms.ts";
import type { Context } from "../../compute/context.ts";
import type { Route } from "../../lib/estimate.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import type { Model } from "../../state/model.ts";
import { formatCount } from "../../state/text.ts";
import { DECIBEL } from "../../state/units.ts";
import { formatAmount, formatDecibels, formatPercent } from "../../ui/amounts.ts";
import type { Used } from "./asked.ts";
import { digitsOf, plain } from "./digits.ts";
import type { Fit, Unfitted } from "./fits.ts";
import type { Setting } from "./kind.ts";
import { definitionOf, kindOf, showsDistribution } from "./kinds.ts";
import { FIT_PENS } from "./pens.ts";
import { phrasesOf } from "./phrases.ts";
import type { Picture } from "./picture.ts";
import { orNothing } from "./quantities.ts";
import type { Answer, Known, Value } from "./question.ts";
import { digitsWanted, type Found, type RowWords } from "./rows.ts";

const ROUTE_WORDS: Partial<Record<Route, string>> = {
  "rank-one": "for terms that move as one",
  independent: "for independent terms",
  "common-factor": "for terms with one correlation",
  "one-factor": "through one common factor, with every correlation kept",
  brownian: "along a Brownian path",
  "markov-chain": "along a chain of correlated neighbours",
  compound: "as a compound sum",
  "few-terms": "by integration over a few terms",
  blocks: "group by group, with every correlation kept",
  copula: "through the copula",
  "quasi-monte-carlo": "by quasi-Monte Carlo",
};

/** The figures are those of "The random routes" in docs/accuracy.md. */
const SAMPLED_ERRORS =
  "A sampled answer’s error is a statistical estimate. In tests it covered the true value about 99 times in 100, and about 96 in 100 for sums of hundreds of weakly dependent terms.";

/** A route such as a copula's may integrate or sample, so each answer says which it did. */
function wayOf({ route, sampled }: Known): string[] {
  const way = route && ROUTE_WORDS[route];
  if (!sampled || route === "quasi-monte-carlo") return way ? [way] : [];
  return [way && route !== "few-terms" ? `by sampling, ${way}` : "by sampling"];
}

/** Names the routes that gave these answers, which need not be the one that was planned. */
function routeWords(found: Pick<Found, "now">[]): string[] {
  const known = found.flatMap(({ now }) => ("value" in now ? [now] : []));
  const ways = [...new Set(known.flatMap(wayOf))];
  if (ways.length === 0) return [];
  const computed = `Computed ${ways.length > 1 ? "partly " : ""}${ways.join(", and partly ")}.`;
  return known.some(({ sampled }) => sampled) ? [computed, SAMPLED_ERRORS] : [computed];
}

function momentWords(context: Context, used: Used): string {
  const { sum } = context;
  const digits = digitsWanted(used);
  const mean = formatAmount(sum.mean, used.units, digits);
  if (used.units.unit !== "decibels")
    return `Mean ${mean}, standard deviation ${formatAmount(Math.sqrt(sum.variance), used.units, digitsWanted(used, false))}.`;
  const log = context.memo("log moments", null, () => orNothing(() => sum.logMoments()));
  const level = (value: number) => formatDecibels(value / DECIBEL, Math.min(digits, 7));
  const ofLevel = log
    ? `The sum’s level has mean ${level(log.mean)} and standard deviation ${level(log.sd)}. `
    : "";
  return `${ofLevel}The mean power is ${mean}.`;
}

/** Atoms that hold less than this in all are not worth a sentence. */
const LEAST_MENTIONED_MASS = 1e-4;

function atomWords(sum: LognormalSum, { deductible }: Model, { units }: Used): string[] {
  const words = [];
  const atShift = notableAtoms(sum).find(({ at }) => at === sum.atom?.at);
  if (atShift) {
    const event = deductible === undefined ? "no term occurs" : "nothing is paid";
    words.push(
      `With probability ${formatPercent(atShift.mass)} ${event}, and the sum is ${formatAmount(atShift.at, units)}.`,
    );
  }
  const others = atomsOf(sum)?.filter(({ at }) => at !== sum.atom?.at);
  if (!others) return [...words, "Single values have probabilities too, but are too many to list."];
  const mass = others.reduce((total, atom) => total + atom.mass, 0);
  if (mass < LEAST_MENTIONED_MASS || sum.variance === 0) return words;
  const where =
    others.length === 1
      ? `exactly ${formatAmount(others[0].at, units)}`
      : `one of ${formatCount(others.length)} ${atShift ? "other " : ""}single values`;
  return [...words, `With probability ${formatPercent(Math.min(1, mass))} it is ${where}.`];
}

/** One sentence for each reason. */
function unfittedWords(unfitted: Unfitted[]): string[] {
  return [...new Set(unfitted.map(({ reason }) => reason))].map((reason) => {
    const names = unfitted.flatMap((each) =>
      each.reason === reason ? FIT_PENS[each.fit].label : [],
    );
    return `No fit by ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names)}: ${reason}.`;
  });
}

/** The values that the exceedance curve marks. */
export function returnLevelWords({ returnLevels }: Picture): string {
  const levels = returnLevels.map(({ period, text }) => `${text} once in ${formatCount(period)}`);
  return levels.length > 0
    ? `The sum exceeds ${new Intl.ListFormat("en-GB").format(levels)} periods. `
    : "";
}

export function footnoteOf(
  context: Context,
  { sum, landmarks, used }: Setting,
  found: Pick<Found, "now">[],
  unfitted: Unfitted[],
): string {
  const isLognormalPaper = used.picture !== "density" && used.paper && landmarks.least > 0;
  const isDrawn = showsDistribution(used.problem);
  return [
    kindOf(used.problem).footnote?.(used),
    isDrawn && isLognormalPaper && "On this paper, a lognormal is a straight line.",
    isDrawn && momentWords(context, used),
    ...atomWords(sum, context.model, used),
    ...routeWords(found),
    ...unfittedWords(unfitted),
  ]
    .filter(Boolean)
    .join(" ");
}

function odds(answer: Value): string {
  const digits = digitsOf(answer, 2);
  return answer.value < 0.2 && answer.value > 1e-9 && digits >= 1
    ? `, or about 1 in ${plain(1 / answer.value, digits)}`
    : "";
}

export type Sentence = [start: string, answer: string, end: string, aside: string];

/** What the answer is set against: the baseline by its name, and the fits that are on show. */
interface Rivals {
  baseline?: string;
  fits: Fit[];
}

function asideOf({ before, change, fits: byFits }: RowWords, { baseline, fits }: Rivals): string {
  const miss = byFits[fits.indexOf("fenton-wilkinson")]?.miss;
  const difference = change?.value ? `, so the change is ${change.show}` : "";
  const ofBaseline =
    before && before.value !== null && ` “${baseline}” gives ${before.show}${difference}.`;
  const ofFit = miss && ` Fenton–Wilkinson would have been ${miss}.`;
  return [ofBaseline, ofFit].filter(Boolean).join("");
}

export function sentenceOf(answer: Answer, row: RowWords, used: Used, rivals: Rivals): Sentence {
  if ("reason" in answer) return [`There is no answer here: ${answer.reason}.`, "", "", ""];
  const { gives, sentence } = definitionOf(used);
  // Interference fails a link from above and a signal from below: either way, in the rarer case.
  const isOutage = used.units.unit === "decibels" && answer.value < 0.5;
  const [start, end] = sentence({ ...phrasesOf(used), isOutage });
  const chances = gives === "probability" ? odds(answer) : "";
  const isGain = gives === "loss" && used.today !== null && answer.value < 0;
  const remark = isGain ? " A negative loss is a gain." : "";
  return [start, row.exact.show, `${end}${chances}.${remark}`, asideOf(row, rivals)];
}
