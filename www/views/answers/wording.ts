// An answer in words: its row of the table, and the sentence that reads it out.

import type { Route } from "../../lib/estimate.ts";
import { isByPercent, type Question, rest } from "../../state/slices/answers.ts";
import { LAYOUTS } from "./axis.ts";
import type { Result } from "./compute.ts";
import {
  bound,
  errorAsShown,
  fromLog,
  moment,
  plain,
  relativeErrorFromLog,
  supported,
  supportedDigits,
  wholeDigits,
} from "./digits.ts";
import type { Known, Used, Value } from "./quantities.ts";

type Shown = Known & { unit: string };

export function threshold(value: number, { axis }: Used): string {
  const { shown, unit } = LAYOUTS[value > 0 ? axis : "linear"];
  return plain(shown(value)) + unit;
}

function interval(used: Used): string {
  return `${threshold(Math.min(used.x, used.upTo), used)} and ${threshold(Math.max(used.x, used.upTo), used)}`;
}

function ordinal(percent: number): string {
  const text = plain(percent, 15);
  const ending = /(^|[^1])[123]$/.test(text) ? ["st", "nd", "rd"][Number(text.at(-1)) - 1] : "th";
  return text + (text.includes("e") ? "" : ending);
}

export function labelOf(question: Question, used: Used): string {
  const x = threshold(used.x, used);
  return {
    below: `Probability below ${x}`,
    above: `Probability above ${x}`,
    between: `Probability between ${interval(used)}`,
    "stop-loss": `Stop-loss over ${x}${used.axis === "decibels" ? ", not in dB" : ""}`,
    percentile: `${ordinal(used.percent)} percentile`,
    "lower-tail-mean": `Mean of the lowest ${plain(used.percent, 15)}%`,
    "upper-tail-mean": `Mean of the highest ${plain(rest(used.percent))}%`,
  }[question];
}

/** An answer in the unit in which it is shown. Only levels of the sum are ever in dB. */
export function inUnit(question: Question, answer: Known, { axis }: Used): Shown {
  const { value, error, fentonWilkinson } = answer;
  if (axis !== "decibels" || !isByPercent(question) || value <= error)
    return { ...answer, unit: "" };
  const { shown, unit } = LAYOUTS.decibels;
  const rounding = 4 * Number.EPSILON * Math.abs(shown(value));
  const rival =
    fentonWilkinson !== undefined && fentonWilkinson > 0 ? shown(fentonWilkinson) : undefined;
  return {
    ...answer,
    value: shown(value),
    error: shown(value) - shown(value - error) + rounding,
    fentonWilkinson: rival,
    unit,
  };
}

export function valueText(answer: Shown, most: number): string {
  return answer.log ? fromLog(answer.log, most) : supported(answer, most) + answer.unit;
}

/** Short enough to read out. */
export function amountText(answer: Shown): string {
  return valueText(answer, answer.unit ? 4 : wholeDigits(answer.value, 6));
}

/** The error of the value as `valueText` shows it, so its rounding is included. */
export function errorText(answer: Known, most: number): string {
  const { log } = answer;
  if (!log) return bound(errorAsShown(answer, most));
  return `${bound(100 * relativeErrorFromLog(log, most))}%`;
}

/** How far off Fenton–Wilkinson is, such as "12% too low"; nothing if our own error hides it. */
export function miss({ value, error, fentonWilkinson, unit, log }: Shown): string | undefined {
  if (fentonWilkinson === undefined || log) return undefined;
  const gap = Math.abs(fentonWilkinson - value);
  if (gap <= Math.max(2 * error, 1e-11 * Math.abs(value))) return undefined;
  const side = fentonWilkinson > value ? "high" : "low";
  const ratio = Math.max(fentonWilkinson / value, value / fentonWilkinson);
  const digits = Math.max(1, Math.min(2, supportedDigits({ value: gap, error })));
  const hasRatio =
    !unit && value > 0 && supportedDigits({ value, error }) >= 1 && ratio > 0 && ratio < Infinity;
  if (!hasRatio) return `${plain(gap, digits)}${unit} too ${side}`;
  return ratio >= 3
    ? `${plain(ratio, digits)} times too ${side}`
    : `${plain((100 * gap) / value, digits)}% too ${side}`;
}

/** A probability as people say it. One that is nearly 1 is never rounded to 100%. */
function chance(answer: Known): string {
  const { value, error, log } = answer;
  if (log) return fromLog(log, 4);
  if (value > 0.9999 && (value < 1 || error > 0))
    return value - error > 0.9999 ? "over 99.99%" : "about 100%";
  const inPercent = { value: 100 * value, error: 100 * error };
  return value >= 1e-4 || value + error === 0
    ? `${supported(inPercent, 4)}%`
    : supported(answer, 4);
}

function odds({ value, error }: Value): string {
  const digits = Math.min(2, supportedDigits({ value, error }));
  return value < 0.2 && value > 1e-9 && digits >= 1
    ? `, or about 1 in ${plain(Number((1 / value).toPrecision(digits)))}`
    : "";
}

const ROUTE_WORDS: Partial<Record<Route, string>> = {
  "rank-one": "for terms that move as one",
  independent: "for independent terms",
  "common-factor": "for terms with one correlation",
  "one-factor": "for terms with one common factor",
  brownian: "along a Brownian path",
  "few-terms": "by integration over a few terms",
  blocks: "for independent groups of terms",
  copula: "through the copula",
  "quasi-monte-carlo": "by quasi-Monte Carlo, so each error holds 99 times in 100",
};

export function footnoteOf({ mean, sd, route, used }: Result): string {
  const unit = used.axis === "decibels" ? ", not in dB" : "";
  const how = ROUTE_WORDS[route] ? ` Computed ${ROUTE_WORDS[route]}.` : "";
  return `Mean ${moment(mean)}, standard deviation ${moment(sd)}${unit}.${how}`;
}

type Sentence = [start: string, answer: string, end: string];

export function sentenceOf({ used, answers }: Result): Sentence {
  const { question, percent } = used;
  const answer = answers[question];
  if ("reason" in answer) return [`There is no answer here: ${answer.reason}.`, "", ""];
  const x = threshold(used.x, used);
  const shown = inUnit(question, answer, used);
  const amount = amountText(shown);
  const probability = (event: string): Sentence => [
    `The chance that the sum is ${event} is `,
    chance(answer),
    `${odds(answer)}.`,
  ];
  const [start, value, end] = {
    below: probability(`at most ${x}`),
    above: probability(`above ${x}`),
    between: probability(`between ${interval(used)}`),
    "stop-loss": [
      `The sum’s excess over ${x} averages `,
      amount,
      ", counting zero when it stays below.",
    ],
    percentile: [`With probability ${plain(percent, 15)}%, the sum is at most `, amount, "."],
    "lower-tail-mean": [
      `In the lowest ${plain(percent, 15)}% of cases, the sum averages `,
      amount,
      ".",
    ],
    "upper-tail-mean": [
      `In the highest ${plain(rest(percent))}% of cases, the sum averages `,
      amount,
      ".",
    ],
  }[question];
  const off = miss(shown);
  return [start, value, off ? `${end} Fenton–Wilkinson would have been ${off}.` : end];
}
