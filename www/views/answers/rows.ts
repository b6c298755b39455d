// The rows of the tables, as words beside the numbers that a CSV file gets. This runs in the worker.

import type { Used } from "../../state/asked.ts";
import { type Question, rest, STARTS_FROM } from "../../state/slices/answers.ts";
import { formatAmount } from "../../ui/amounts.ts";
import type { Cell } from "../../ui/download.ts";
import type { Contributions } from "./contributions.ts";
import {
  amountText,
  asAmount,
  asDifference,
  asProbability,
  bound,
  digitsOf,
  errorAsShown,
  fromLog,
  mantissaOf,
  plain,
  type Shown,
  supported,
} from "./digits.ts";
import type { Answer, Known } from "./quantities.ts";

export interface Words {
  show: string;
  value: Cell;
}

export interface RowWords {
  question: Question;
  label: Words;
  exact: Words;
  error: Words;
  fits: (Words & { miss?: string })[];
}

export interface PartWords {
  name: string;
  /** Of its bar, in any unit. */
  length: number;
  share: Words;
  amount: Words;
  error: Words;
}

export interface BarWords {
  parts: PartWords[];
  caption: string;
}

const SPOKEN_DIGITS = 4;
const ALL_DIGITS = 10;
/** Enough for any figure that was typed. */
const TYPED_DIGITS = 12;

/** An amount gets more where the first would be the same for every answer. */
export const digitsWanted = ({ allDigits, sharedDigits }: Used, isAmount = true) =>
  Math.max(allDigits ? ALL_DIGITS : SPOKEN_DIGITS, isAmount ? sharedDigits + SPOKEN_DIGITS - 1 : 0);

export const typedAmount = (value: number, { units }: Used) =>
  formatAmount(value, units, TYPED_DIGITS);

export const typedPercent = (percent: number) => `${plain(percent, 15)}%`;

export const interval = (used: Used) =>
  [Math.min, Math.max].map((end) => typedAmount(end(used.x, used.upTo), used)).join(" and ");

function ordinal(percent: number): string {
  const text = plain(percent, 15);
  const ending = /(^|[^1])[123]$/.test(text) ? ["st", "nd", "rd"][Number(text.at(-1)) - 1] : "th";
  return text + (text.includes("e") ? "" : ending);
}

export function labelOf(question: Question, used: Used): string {
  const x = typedAmount(used.x, used);
  return {
    below: `Probability below ${x}`,
    above: `Probability above ${x}`,
    between: `Probability between ${interval(used)}`,
    "stop-loss": `Stop-loss over ${x}${used.units.unit === "decibels" ? ", not in dB" : ""}`,
    percentile: `${ordinal(used.percent)} percentile`,
    "lower-tail-mean": `Mean of the lowest ${typedPercent(used.percent)}`,
    "upper-tail-mean": `Mean of the highest ${typedPercent(rest(used.percent))}`,
    "value-at-risk": `${typedPercent(used.confidence)} value at risk`,
    "expected-shortfall": `${typedPercent(used.confidence)} expected shortfall`,
  }[question];
}

const isProbability = (question: Question) =>
  question !== "stop-loss" && ["threshold", "interval"].includes(STARTS_FROM[question]);

function shownAs(question: Question, answer: Known, { units }: Used): Shown {
  if (isProbability(question)) return asProbability(answer);
  return question === "stop-loss" ? asDifference(answer, units) : asAmount(answer, units);
}

/** A probability that is nearly 1 gets more digits, and is never rounded to 100%. */
function chanceText(answer: Known, most: number): string {
  const { value, error, log } = answer;
  if (log) return fromLog(log, most);
  const nines = value > 0.9 ? Math.floor(-Math.log10(Math.max(1 - value, 1e-16))) : 0;
  const digits = digitsOf(answer, Math.min(ALL_DIGITS, most + nines));
  const looksCertain = digits >= 1 && Number(value.toPrecision(digits)) >= 1;
  if (looksCertain && (value < 1 || error > 0))
    return value - error > 0.9999 ? "over 99.99%" : "about 100%";
  return supported(answer, Math.max(1, digits), asProbability(answer).write);
}

export function valueText(question: Question, answer: Known, used: Used): string {
  if (isProbability(question)) return chanceText(answer, digitsWanted(used, false));
  const shown = shownAs(question, answer, used);
  const isLevel = question !== "stop-loss" && (STARTS_FROM[question] === "percent" || !used.today);
  return amountText(shown, digitsWanted(used, isLevel));
}

/** An error this many powers of ten below its value is easier to read as a share of it. */
const LEAST_POWER_IN_PARTS = 6;

/** With all digits on show, it includes their rounding. */
function errorWords(shown: Shown, { allDigits }: Used): Words {
  const error = allDigits ? errorAsShown(shown, ALL_DIGITS) : shown.error;
  const power = Math.floor(Math.log10(Math.abs(shown.value) / error));
  const isSlight = power >= LEAST_POWER_IN_PARTS && power < Infinity && !shown.isInDecibels;
  const raised = [...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]).join("");
  const show = isSlight ? `1 part in 10${raised}` : bound(error, shown.write);
  return { show, value: shown.error };
}

/** How far off a fit is, such as "12% too low"; nothing if our own error hides it. */
function miss(shown: Shown, fitted: number): string | undefined {
  const { value, error, isInDecibels } = shown;
  const gap = Math.abs(fitted - value);
  if (!(gap > Math.max(2 * error, 1e-11 * Math.abs(value)) && gap < Infinity)) return undefined;
  const side = fitted > value ? "high" : "low";
  const ratio = Math.max(fitted / value, value / fitted);
  const digits = Math.max(1, digitsOf({ value: gap, error }, 2));
  const hasRatio =
    !isInDecibels && value > 0 && digitsOf(shown, 1) >= 1 && ratio > 0 && ratio < Infinity;
  if (!hasRatio) return `${shown.write(gap, digits)} too ${side}`;
  return ratio >= 3
    ? `${plain(ratio, digits)} times too ${side}`
    : `${plain((100 * gap) / value, digits)}% too ${side}`;
}

const NOTHING: Words = { show: "–", value: null };

export function rowWords(question: Question, answer: Answer, used: Used, fits: number): RowWords {
  const text = labelOf(question, used);
  const label = { show: text, value: text };
  const empty = {
    question,
    label,
    exact: NOTHING,
    error: NOTHING,
    fits: Array(fits).fill(NOTHING),
  };
  if ("reason" in answer) return empty;
  const show = valueText(question, answer, used);
  if (answer.log) {
    const mantissa = mantissaOf(answer.log);
    const error = `${bound((100 * errorAsShown(mantissa, ALL_DIGITS)) / mantissa.value)}% of it`;
    const value = fromLog(answer.log, ALL_DIGITS);
    return { ...empty, exact: { show, value }, error: { show: error, value: error } };
  }
  const shown = shownAs(question, answer, used);
  const fitWords = (fitted = Number.NaN) => {
    const value = shown.scale(fitted);
    if (!Number.isFinite(value)) return NOTHING;
    const error = Number.EPSILON * Math.abs(fitted);
    const text = valueText(question, { value: fitted, error, fits: [] }, used);
    return { show: text, value, miss: text === show ? undefined : miss(shown, value) };
  };
  return {
    question,
    label: shown.isInDecibels ? { show: text, value: `${text}, in dB` } : label,
    exact: { show, value: shown.value },
    error: errorWords(shown, used),
    fits: answer.fits.map((fitted) => fitWords(fitted)),
  };
}

const shareText = (percent: number) =>
  `${Number(percent.toFixed(Math.abs(percent) < 10 ? 1 : 0))}%`;

/** Shares of a total this much smaller than its parts would say nothing. */
const LEAST_NET_SHARE = 0.05;

export function barWords({ tail, areLosses, parts }: Contributions, used: Used): BarWords {
  const sumOf = (key: "value" | "error") => parts.reduce((sum, part) => sum + part[key], 0);
  const total = { value: sumOf("value"), error: sumOf("error") };
  const hasShares = parts.every(
    ({ value }) => LEAST_NET_SHARE * Math.abs(value) < Math.abs(total.value),
  );
  const most = digitsWanted(used, false);
  const words = parts.map((part) => {
    const shown = asAmount(part, used.units);
    const share = part.value / total.value;
    return {
      name: part.name,
      length: part.value,
      share: hasShares ? { show: shareText(100 * share), value: share } : { show: "", value: null },
      amount: { show: amountText(shown, most), value: shown.value },
      error: errorWords(shown, used),
    };
  });
  const cases = `${plain(100 * tail.p, SPOKEN_DIGITS)}% of cases`;
  const side = tail.side === "low" ? "lowest" : "highest";
  const whole = asAmount(total, used.units);
  const amount = amountText(whole, most);
  const isRisk = STARTS_FROM[used.question] === "confidence";
  const caption = areLosses
    ? `Each holding’s mean loss in the worst ${cases}. They add up to ${isRisk ? "the expected shortfall" : amount}.`
    : `Each term’s mean in the ${side} ${cases}. ${whole.isInDecibels ? "Their powers" : "They"} add up to ${amount}.`;
  return { parts: words, caption };
}
