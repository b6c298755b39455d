// The sentence that reads an answer out, and the lines around it. This runs in the worker.

import type { Context } from "../../compute/context.ts";
import { horizonWords } from "../../editor/horizon.ts";
import type { Route } from "../../lib/estimate.ts";
import type { Used } from "../../state/asked.ts";
import { rest } from "../../state/slices/answers.ts";
import { DECIBEL } from "../../state/units.ts";
import { formatAmount, formatDecibels, formatPercent } from "../../ui/amounts.ts";
import { notableAtom } from "./curves.ts";
import { digitsOf, plain } from "./digits.ts";
import type { Fit } from "./fits.ts";
import { FIT_PENS } from "./pens.ts";
import { type Answer, type Known, orNothing, type Value } from "./quantities.ts";
import { digitsWanted, interval, labelOf, typedAmount, typedPercent, valueText } from "./rows.ts";

const ROUTE_WORDS: Partial<Record<Route, string>> = {
  "rank-one": "for terms that move as one",
  independent: "for independent terms",
  "common-factor": "for terms with one correlation",
  "one-factor": "for terms with one common factor",
  brownian: "along a Brownian path",
  "markov-chain": "along a chain of correlated neighbours",
  compound: "for terms that occur a random number of times",
  "few-terms": "by integration over a few terms",
  blocks: "for independent groups of terms",
  copula: "through the copula",
  "quasi-monte-carlo": "by quasi-Monte Carlo, so each error holds 99 times in 100",
};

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

interface Unfitted {
  fit: Fit;
  reason: string;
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

export function footnoteOf(
  context: Context,
  used: Used,
  isLog: boolean,
  unfitted: Unfitted[],
): string {
  const { route } = context.sum;
  const atom = notableAtom(context.sum);
  return [
    used.picture !== "density" && isLog && "On this paper, a lognormal is a straight line.",
    momentWords(context, used),
    atom &&
      `With probability ${formatPercent(atom.mass)} no term occurs, and the sum is ${formatAmount(atom.at, used.units)}.`,
    ROUTE_WORDS[route] && `Computed ${ROUTE_WORDS[route]}.`,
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

/** What comes before and after a value at risk or an expected shortfall. */
function aroundRisk({ value }: Known, used: Used): [string, string] {
  const { question, confidence, bad, today, horizon } = used;
  const isMean = question === "expected-shortfall";
  const over = horizon === undefined ? "" : ` over ${horizonWords(horizon)}`;
  const start = `The ${labelOf(question, used)}${over} is `;
  const cases = `the worst ${typedPercent(rest(confidence))} of cases`;
  const extreme = today === null && bad === "low" ? "highest" : "least";
  const what = today === null ? "value of the sum" : "loss";
  const from = today ? ` from today’s ${typedAmount(today, used)}` : "";
  const gain = today !== null && value < 0 ? " A negative loss is a gain." : "";
  return [start, `: the ${isMean ? "mean" : extreme} ${what}${from} in ${cases}.${gain}`];
}

function around(answer: Known, used: Used): [string, string] {
  const { question, percent } = used;
  const x = typedAmount(used.x, used);
  // Interference fails a link from above and a signal from below: either way, in the rarer case.
  const isOutage = used.units.unit === "decibels" && question !== "between" && answer.value < 0.5;
  const chance = (event: string): [string, string] => [
    isOutage
      ? `The outage probability ${question} ${x} is `
      : `The chance that the sum is ${event} is `,
    `${odds(answer)}.`,
  ];
  const mean = (side: string, share: number): [string, string] => [
    `In the ${side} ${typedPercent(share)} of cases, the sum averages `,
    ".",
  ];
  const ways: Record<Used["question"], [string, string]> = {
    below: chance(`at most ${x}`),
    above: chance(`above ${x}`),
    between: chance(`between ${interval(used)}`),
    "stop-loss": [`The sum’s excess over ${x} averages `, ", counting zero when it stays below."],
    percentile: [`With probability ${typedPercent(percent)}, the sum is at most `, "."],
    "lower-tail-mean": mean("lowest", percent),
    "upper-tail-mean": mean("highest", rest(percent)),
    "value-at-risk": aroundRisk(answer, used),
    "expected-shortfall": aroundRisk(answer, used),
  };
  return ways[question];
}

/** `miss` says how far off Fenton–Wilkinson is. */
export function sentenceOf(answer: Answer, used: Used, miss?: string): Sentence {
  if ("reason" in answer) return [`There is no answer here: ${answer.reason}.`, "", "", ""];
  const [start, end] = around(answer, used);
  const aside = miss ? ` Fenton–Wilkinson would have been ${miss}.` : "";
  return [start, valueText(used.question, answer, used), end, aside];
}
