// A savings plan in Answers.

import { hasWithdrawals, PLAN_ASSUMPTIONS, periodName } from "../../../state/problem/paths.ts";
import type { StatedPlan } from "../../../state/problem/problem.ts";
import type { Kind } from "../kind.ts";
import { type Fan, fanOf } from "./fan.ts";
import { fanPlot, runOutPlot } from "./plots.ts";
import { planCode } from "./program.ts";
import { PLAN_QUESTIONS } from "./questions.ts";

const BELOW_ZERO = "A value below zero means that the money has run out.";

export const planKind: Kind<StatedPlan, Fan> = {
  questions: PLAN_QUESTIONS,
  pictures: {
    compute: fanOf,
    figures: [
      { id: "plan-fan", title: "What the plan may come to", plot: fanPlot },
      {
        id: "plan-run-out",
        title: "The chance of having run out",
        legend: false,
        plot: runOutPlot,
      },
    ],
  },
  footnote: ({ problem, question }) =>
    question === "percentile" && hasWithdrawals(problem)
      ? `${PLAN_ASSUMPTIONS} ${BELOW_ZERO}`
      : PLAN_ASSUMPTIONS,
  report: {
    title: "A savings plan",
    assumptions: ({ problem }) => [
      `Each payment is made at the start of its ${periodName(problem)}.`,
      "The expected return is the mean return of a year, and the volatility is the standard deviation of a year’s log return.",
    ],
  },
  program: { imports: ["modelOfPlan", "leastDeposit", "largestWithdrawal"], sum: planCode },
};
