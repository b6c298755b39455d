// The rows of the table, as words beside the numbers that a CSV file gets. This runs in the worker.

import type { Question } from "../../state/slices/answers.ts";
import type { Cell } from "../../ui/download.ts";
import type { Used } from "./asked.ts";
import {
  asAmount,
  asDifference,
  asNumber,
  asProbability,
  bound,
  digitsOf,
  fromLog,
  plain,
  type Shown,
  supported,
  type Write,
  type Written,
  writtenAmount,
} from "./digits.ts";
import { definitionOf } from "./kinds.ts";
import { phrasesOf } from "./phrases.ts";
import type { Answer, Known } from "./question.ts";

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
  /** The baseline's answer, and how far the present one is from it. */
  before?: Words;
  change?: Words;
}

/** One question's answers: for the sum, for its baseline, and by each fit. */
export interface Found {
  question: Question;
  now: Answer;
  before?: Answer;
  byFits: Answer[];
}

export const SPOKEN_DIGITS = 4;
const ALL_DIGITS = 10;

/** An amount gets more where the first would be the same for every answer. */
export const digitsWanted = ({ allDigits, sharedDigits }: Used, isAmount = true) =>
  Math.max(allDigits ? ALL_DIGITS : SPOKEN_DIGITS, isAmount ? sharedDigits + SPOKEN_DIGITS - 1 : 0);

export function shownAs(question: Question, answer: Known, used: Used): Shown {
  const { units } = used;
  const { gives } = definitionOf(used, question);
  if (gives === "probability") return asProbability(answer);
  if (gives === "number") return asNumber(answer);
  return gives === "difference" ? asDifference(answer, units) : asAmount(answer, units);
}

/** A probability that is nearly 1 gets more digits, and is never rounded to 100%. */
function writtenChance(answer: Known, most: number): Written {
  const { value, error, log } = answer;
  if (log) return fromLog(log, most);
  const nines = value > 0.9 ? Math.floor(-Math.log10(Math.max(1 - value, 1e-16))) : 0;
  const wanted = Math.min(ALL_DIGITS, most + nines);
  const digits = digitsOf(answer, wanted);
  const looksCertain = digits >= 1 && Number(value.toPrecision(digits)) >= 1;
  if (looksCertain && (value < 1 || error > 0)) {
    const text = value - error > 0.9999 ? "over 99.99%" : "about 100%";
    return { text, error: error + (1 - value) };
  }
  return supported(answer, wanted, asProbability(answer).write);
}

export function written(question: Question, answer: Known, used: Used): Written {
  const { gives } = definitionOf(used, question);
  if (gives === "probability") return writtenChance(answer, digitsWanted(used, false));
  const isLevel = gives === "value" || (gives === "loss" && !used.today);
  return writtenAmount(shownAs(question, answer, used), digitsWanted(used, isLevel));
}

/** An error this many powers of ten below its value is easier to read as a share of it. */
const LEAST_POWER_IN_PARTS = 6;

/** The page shows the error of the number as it is written, and a file gets that of its unrounded one. */
export function errorWords(shown: Shown, { error }: Written): Words {
  const power = Math.floor(Math.log10(Math.abs(shown.value) / error));
  const isSlight = power >= LEAST_POWER_IN_PARTS && power < Infinity && !shown.isInDecibels;
  const raised = [...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]).join("");
  const show = isSlight ? `1 part in 10${raised}` : bound(error, shown.write);
  return { show, value: shown.error };
}

const NOTHING: Words = { show: "–", value: null };

export function answerWords(
  question: Question,
  answer: Answer,
  used: Used,
): { exact: Words; error: Words } {
  if ("reason" in answer) return { exact: NOTHING, error: NOTHING };
  const text = written(question, answer, used);
  if (answer.log) {
    const share = ({ error }: Written) => `${bound(100 * error)}% of it`;
    const inFull = fromLog(answer.log, ALL_DIGITS);
    return {
      exact: { show: text.text, value: inFull.text },
      error: { show: share(text), value: share(inFull) },
    };
  }
  const shown = shownAs(question, answer, used);
  return { exact: { show: text.text, value: shown.value }, error: errorWords(shown, text) };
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

function fitWords(question: Question, now: Answer, byFit: Answer, used: Used) {
  if ("reason" in now || now.log || "reason" in byFit) return NOTHING;
  const shown = shownAs(question, now, used);
  const value = shown.scale(byFit.value);
  if (!Number.isFinite(value)) return NOTHING;
  const error = Number.EPSILON * Math.abs(byFit.value);
  const show = written(question, { value: byFit.value, error }, used).text;
  const looksRight = show === written(question, now, used).text;
  return { show, value, miss: looksRight ? undefined : miss(shown, value) };
}

/** A difference of two percentages is in points, so that it is not taken for a share of either. */
const inPoints: Write = (value, digits, zeros) => `${plain(100 * value, digits, zeros)} points`;

/** The present answer less the baseline's, with the digits that their two errors support. */
function changeWords(question: Question, now: Answer, before: Answer, used: Used): Words {
  if ("reason" in now || "reason" in before || now.log || before.log) return NOTHING;
  const [to, from] = [now, before].map((answer) => shownAs(question, answer, used));
  if (to.isInDecibels !== from.isInDecibels) return NOTHING;
  const value = to.value - from.value;
  if (value === 0) return { show: "none", value };
  const write = to.isInPercent || from.isInPercent ? inPoints : to.write;
  const change = { ...to, value, error: to.error + from.error, write };
  const { text } = writtenAmount(change, digitsWanted(used, false));
  return { show: value > change.error ? `+${text}` : text, value };
}

export function rowWords({ question, now, before, byFits }: Found, used: Used): RowWords {
  const label = definitionOf(used, question).label(phrasesOf(used));
  const isInDecibels = "value" in now && shownAs(question, now, used).isInDecibels;
  return {
    question,
    label: { show: label, value: isInDecibels ? `${label}, in dB` : label },
    ...answerWords(question, now, used),
    fits: byFits.map((byFit) => fitWords(question, now, byFit, used)),
    before: before && answerWords(question, before, used).exact,
    change: before && changeWords(question, now, before, used),
  };
}
