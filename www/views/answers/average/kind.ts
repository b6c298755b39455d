// An average of prices in Answers: the Asian call and put, and their Greeks.

import { type OptionPrices, optionPrices } from "../../../lib/paths.ts";
import type { LognormalSum } from "../../../lib/sum.ts";
import { fraction } from "../../../state/problem/forms.ts";
import { libraryAverage } from "../../../state/problem/paths.ts";
import type { StatedAverage } from "../../../state/problem/problem.ts";
import type { Used } from "../asked.ts";
import type { Kind } from "../kind.ts";
import type { Definition, OwnCall } from "../question.ts";
import { SUM_QUESTIONS } from "../sum-questions.ts";
import { averageCode, greekCode } from "./program.ts";

/** The Greeks come together, so they are kept for as long as their sum and their strike are. */
const known = new WeakMap<LognormalSum, { strike: number; prices: OptionPrices }>();

function greek(name: keyof OptionPrices, { problem, x: strike }: Used<StatedAverage>): OwnCall {
  function pricesOf(sum: LognormalSum): OptionPrices {
    const kept = known.get(sum);
    if (kept?.strike === strike) return kept.prices;
    if (!(strike > 0)) throw new Error("it needs a strike above 0");
    if (problem.volatility === 0) throw new Error("it needs a volatility above 0");
    const prices = optionPrices(libraryAverage(problem), strike);
    known.set(sum, { strike, prices });
    return prices;
  }
  return {
    solve: (sum) => pricesOf(sum)[name],
    code: (language, variable) => greekCode(name, strike, language, variable),
  };
}

const discountOf = ({ rate, maturity }: StatedAverage) => Math.exp(-fraction(rate) * maturity);

const AT_STRIKE = {
  asks: { x: "Strike" },
  rows: ["call-price", "put-price", "call-delta", "put-delta", "gamma", "vega"],
} as const;

function price(option: "call" | "put"): Definition<StatedAverage> {
  const [title, method, side] =
    option === "call" ? (["Call", "stopLoss", "high"] as const) : (["Put", "put", "low"] as const);
  return {
    title,
    ...AT_STRIKE,
    gives: "difference",
    call: ({ x, problem }) => ({ method, args: [x], discount: discountOf(problem) }),
    side,
    label: ({ x }) => `${title} at ${x}`,
    sentence: ({ x }) => [`Today’s price of a ${option} on the average, struck at ${x}, is `, ""],
  };
}

function sensitivity(
  name: keyof OptionPrices,
  title: string,
  meaning: string,
): Definition<StatedAverage> {
  return {
    title,
    ...AT_STRIKE,
    gives: "number",
    call: (used) => greek(name, used),
    side: name === "putDelta" ? "low" : "high",
    label: () => title,
    sentence: ({ x }) => [`At a strike of ${x}, ${meaning} changes by `, ""],
  };
}

export const averageKind: Kind<StatedAverage> = {
  questions: {
    "call-price": price("call"),
    "put-price": price("put"),
    "call-delta": sensitivity(
      "callDelta",
      "Delta of the call",
      "for each unit that the spot rises, the call’s price",
    ),
    "put-delta": sensitivity(
      "putDelta",
      "Delta of the put",
      "for each unit that the spot rises, the put’s price",
    ),
    gamma: sensitivity("gamma", "Gamma", "for each unit that the spot rises, either delta"),
    vega: sensitivity(
      "vega",
      "Vega, per point",
      "for each percentage point that the volatility rises, either price",
    ),
    above: { ...SUM_QUESTIONS.above, rows: ["above", "below"] },
    below: { ...SUM_QUESTIONS.below, rows: ["above", "below"] },
    percentile: { ...SUM_QUESTIONS.percentile, rows: ["percentile"] },
  },
  footnote: () =>
    "The price follows the risk-neutral law of Black and Scholes, and an option is paid at maturity.",
  report: {
    title: "An average of prices",
    assumptions: () => [
      "The dates are evenly spaced, and the last is at maturity. Today’s price is not among them.",
      "The interest rate and the dividend yield are continuously compounded.",
    ],
  },
  program: { imports: ["modelOfAverage", "optionPrices"], sum: averageCode },
};
