// The questions that can be put to any sum.

import type { Used } from "./asked.ts";
import {
  below,
  edgeOf,
  layerTop,
  meanOf,
  type Phrases,
  type Questions,
  rest,
  type Side,
  type Tail,
} from "./question.ts";

const tailAt = (side: Side, percent: number): Tail => ({
  side,
  p: Number((percent / 100).toPrecision(15)),
});

const lowerTail = ({ percent }: Used) => tailAt("low", percent);
const upperTail = ({ percent }: Used) => tailAt("high", rest(percent));
const nearerTail = (used: Used) => (used.percent <= 50 ? lowerTail(used) : upperTail(used));
const badTail = ({ bad, confidence }: Used) => tailAt(bad, rest(confidence));

const between = ({ from, to, hasAtom }: Phrases) =>
  hasAtom ? `above ${from} and at most ${to}` : `between ${from} and ${to}`;

const chanceThat = (event: string): [string, string] => [
  `The chance that the sum is ${event} is `,
  "",
];

const outage = (event: string): [string, string] => [`The outage probability ${event} is `, ""];

const AT_THRESHOLD = { asks: { x: "Threshold" }, rows: ["above", "below", "stop-loss"] } as const;

const AS_PAYOFF = {
  asks: { x: "Threshold", discount: "Discount factor" },
  rows: [...AT_THRESHOLD.rows, "put"],
} as const;

const OF_LAYER = {
  asks: { x: "Attachment", limit: "Layer’s limit", discount: "Discount factor" },
  rows: ["layer", "layer-reached", "layer-exceeded"],
} as const;

const AT_PERCENTILE = {
  asks: { percent: "Percentile, in %" },
  rows: ["percentile", "lower-tail-mean", "upper-tail-mean"],
} as const;

const AT_CONFIDENCE = {
  asks: { bad: "Which is bad?", confidence: "Confidence, in %", today: "Today’s value" },
  rows: ["value-at-risk", "expected-shortfall"],
} as const;

/** What follows the name of a payoff: whether it is discounted, and that it has no level in dB. */
const payoffRemarks = ({ discount, isInDecibels }: Phrases) =>
  (discount ? ", discounted" : "") + (isInDecibels ? ", not in dB" : "");

/** A sentence about a payoff, which says first if it is discounted. */
const payoff = ({ discount }: Phrases, start: string, end: string): [string, string] => [
  `${discount ? `Discounted by a factor of ${discount}, the` : "The"} ${start} averages `,
  end,
];

export const SUM_QUESTIONS = {
  above: {
    title: "Probability above",
    ...AT_THRESHOLD,
    gives: "probability",
    call: ({ x }) => ({ method: "sf", args: [x] }),
    logMethod: "logSf",
    side: "high",
    label: ({ x }) => `Probability above ${x}`,
    sentence: ({ x, isOutage }) => (isOutage ? outage : chanceThat)(`above ${x}`),
  },
  below: {
    title: "Probability below",
    ...AT_THRESHOLD,
    gives: "probability",
    call: ({ x }) => ({ method: "cdf", args: [x] }),
    logMethod: "logCdf",
    side: "low",
    label: (say) => `Probability ${below(say)} ${say.x}`,
    sentence: (say) =>
      say.isOutage ? outage(`${below(say)} ${say.x}`) : chanceThat(`at most ${say.x}`),
  },
  between: {
    title: "Probability between",
    asks: { x: "Threshold", upTo: "Other end" },
    rows: ["between"],
    gives: "probability",
    call: ({ x, upTo }) => ({
      method: "probabilityBetween",
      args: [Math.min(x, upTo), Math.max(x, upTo)],
    }),
    label: (say) => `Probability ${between(say)}`,
    sentence: (say) => chanceThat(between(say)),
  },
  "value-at-risk": {
    title: "Value at risk",
    ...AT_CONFIDENCE,
    gives: "loss",
    call: (used) => edgeOf(badTail(used)),
    tail: badTail,
    label: ({ confidence }) => `${confidence} value at risk`,
    sentence: (say) => [
      `The ${say.confidence} value at risk${say.overHorizon} is `,
      `: the ${say.mildest} ${say.loss} in ${say.worstCases}`,
    ],
  },
  "expected-shortfall": {
    title: "Expected shortfall",
    ...AT_CONFIDENCE,
    gives: "loss",
    call: (used) => meanOf(badTail(used)),
    tail: badTail,
    isTailMean: true,
    label: ({ confidence }) => `${confidence} expected shortfall`,
    sentence: (say) => [
      `The ${say.confidence} expected shortfall${say.overHorizon} is `,
      `: the mean ${say.loss} in ${say.worstCases}`,
    ],
  },
  percentile: {
    title: "Percentile",
    ...AT_PERCENTILE,
    gives: "value",
    call: (used) => edgeOf(nearerTail(used)),
    tail: nearerTail,
    side: "low",
    label: ({ ordinal }) => `${ordinal} percentile`,
    sentence: ({ percent }) => [`With probability ${percent}, the sum is at most `, ""],
  },
  "lower-tail-mean": {
    title: "Lower tail mean",
    ...AT_PERCENTILE,
    gives: "value",
    call: (used) => meanOf(lowerTail(used)),
    tail: lowerTail,
    isTailMean: true,
    label: ({ percent }) => `Mean of the lowest ${percent}`,
    sentence: ({ percent }) => [`In the lowest ${percent} of cases, the sum averages `, ""],
  },
  "upper-tail-mean": {
    title: "Upper tail mean",
    ...AT_PERCENTILE,
    gives: "value",
    call: (used) => meanOf(upperTail(used)),
    tail: upperTail,
    isTailMean: true,
    label: ({ otherPercent }) => `Mean of the highest ${otherPercent}`,
    sentence: (say) => [`In the highest ${say.otherPercent} of cases, the sum averages `, ""],
  },
  "stop-loss": {
    title: "Stop-loss, or call",
    ...AS_PAYOFF,
    gives: "difference",
    call: ({ x, discount }) => ({ method: "stopLoss", args: [x], discount }),
    side: "high",
    label: (say) => `Stop-loss over ${say.x}${payoffRemarks(say)}`,
    sentence: (say) =>
      payoff(say, `sum’s excess over ${say.x}`, ", counting zero when it stays below"),
  },
  put: {
    title: "Put",
    ...AS_PAYOFF,
    gives: "difference",
    call: ({ x, discount }) => ({ method: "put", args: [x], discount }),
    side: "low",
    label: (say) => `Put at ${say.x}${payoffRemarks(say)}`,
    sentence: (say) =>
      payoff(
        say,
        `amount by which the sum falls short of ${say.x}`,
        ", counting zero when it does not",
      ),
  },
  layer: {
    title: "Layer",
    ...OF_LAYER,
    gives: "difference",
    call: ({ x, limit, discount }) => ({ method: "layer", args: [x, limit], discount }),
    side: "high",
    label: (say) => `Layer of ${say.limit} over ${say.x}${payoffRemarks(say)}`,
    sentence: (say) =>
      payoff(
        say,
        `payment of a layer of ${say.limit} over ${say.x}`,
        ", counting zero when it is not reached",
      ),
  },
  "layer-reached": {
    ...OF_LAYER,
    gives: "probability",
    call: ({ x }) => ({ method: "sf", args: [x] }),
    logMethod: "logSf",
    side: "high",
    label: () => "Probability that it pays",
    sentence: ({ x }) => chanceThat(`above ${x}, where the layer starts to pay,`),
  },
  "layer-exceeded": {
    ...OF_LAYER,
    gives: "probability",
    call: (used) => ({ method: "sf", args: [layerTop(used)] }),
    logMethod: "logSf",
    side: "high",
    label: ({ top }) => `Probability above its top, ${top}`,
    sentence: ({ top }) => chanceThat(`above ${top}, where the layer is used up,`),
  },
} satisfies Questions;
