// What a generated program prints, in any language: the answers that Answers is showing.

import { askedOf, namedTail } from "../../state/asked.ts";
import { STARTS_FROM } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";

export interface Printed {
  label: string;
  /** As JavaScript names it. */
  method: string;
  argument: number;
  /** Set if the answer is printed as a loss: the program's `loss` is then applied to it. */
  isLoss?: boolean;
}

/** The loss for a value of the sum, as an expression, if losses are measured from a value of today. */
export function lossOf(state: State, value: string, number: (value: number) => string) {
  const { question, today, bad } = askedOf(state);
  if (STARTS_FROM[question] !== "confidence" || today === null) return undefined;
  if (bad === "low") return `${number(today)} - ${value}`;
  return `${value} ${today < 0 ? "+" : "-"} ${number(Math.abs(today))}`;
}

/** The value at risk or the percentile, and then what is known at the threshold if there is one. */
export function printed(state: State): Printed[] {
  const asked = askedOf(state);
  const { question, percent, confidence, today, x } = asked;
  const argument = Number((percent / 100).toPrecision(15));
  let lines: Printed[] = [{ label: `Percentile ${percent}`, method: "quantile", argument }];
  if (STARTS_FROM[question] === "confidence") {
    const { side, p } = namedTail(question, asked);
    const methods =
      side === "low" ? ["quantile", "lowerTailMean"] : ["upperQuantile", "upperTailMean"];
    lines = ["value at risk", "expected shortfall"].map((name, index) => ({
      label: `${confidence}% ${name}`,
      method: methods[index],
      argument: p,
      isLoss: today !== null,
    }));
  }
  if (x === null) return lines;
  const atThreshold = { "P(S <= x)": "cdf", "P(S > x)": "sf", "E[max(S - x, 0)]": "stopLoss" };
  for (const [label, method] of Object.entries(atThreshold))
    lines.push({ label: `${label} at x = ${x}`, method, argument: x });
  return lines;
}
