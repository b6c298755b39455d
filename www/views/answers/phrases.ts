// A question's numbers as the page writes them, for its label and its sentence.

import { horizonWords } from "../../state/problem/horizon.ts";
import { formatAmount } from "../../ui/amounts.ts";
import type { Used } from "./asked.ts";
import { plain } from "./digits.ts";
import { layerTop, type Phrases, rest } from "./question.ts";

/** Enough for any figure that was typed. */
const TYPED_DIGITS = 12;

const typedPercent = (percent: number) => `${plain(percent, 15)}%`;

function ordinal(percent: number): string {
  const text = plain(percent, 15);
  const ending = /(^|[^1])[123]$/.test(text) ? ["st", "nd", "rd"][Number(text.at(-1)) - 1] : "th";
  return text + (text.includes("e") ? "" : ending);
}

export function phrasesOf(used: Used): Phrases {
  const { problem, discount, x, upTo, percent, confidence, horizon, today, bad, units, hasAtom } =
    used;
  const amount = (value: number) => formatAmount(value, units, TYPED_DIGITS);
  const fromToday = today ? ` from today’s ${amount(today)}` : "";
  return {
    problem,
    amount,
    discount: discount === 1 ? undefined : plain(discount, TYPED_DIGITS),
    x: amount(x),
    from: amount(Math.min(x, upTo)),
    to: amount(Math.max(x, upTo)),
    limit: formatAmount(used.limit, units, TYPED_DIGITS, { linear: true }),
    top: amount(layerTop(used)),
    percent: typedPercent(percent),
    ordinal: ordinal(percent),
    otherPercent: typedPercent(rest(percent)),
    confidence: typedPercent(confidence),
    worstCases: `the worst ${typedPercent(rest(confidence))} of cases`,
    overHorizon: horizon === undefined ? "" : ` over ${horizonWords(horizon)}`,
    loss: today === null ? "value of the sum" : `loss${fromToday}`,
    mildest: today === null && bad === "low" ? "highest" : "least",
    hasAtom,
    isInDecibels: units.unit === "decibels",
    isOutage: false,
  };
}
