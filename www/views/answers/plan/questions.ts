// The questions that can be put to a plan.

import { largestWithdrawal, leastDeposit } from "../../../lib/paths.ts";
import { fraction } from "../../../state/problem/forms.ts";
import {
  hasWithdrawals,
  libraryPlan,
  periodName,
  planYears,
} from "../../../state/problem/paths.ts";
import type { StatedPlan, StatedStage } from "../../../state/problem/problem.ts";
import { formatNumber } from "../../../state/text.ts";
import type { Used } from "../asked.ts";
import type { OwnCall, Phrases, Questions } from "../question.ts";
import { SUM_QUESTIONS } from "../sum-questions.ts";
import { paymentCode } from "./program.ts";

type Kind = StatedStage["kind"];

/** The stage whose payment is solved for: the first of its kind that pays anything, if one does. */
function stageOf({ stages }: StatedPlan, kind: Kind): number {
  const paying = stages.findIndex((stage) => stage.kind === kind && stage.amount > 0);
  return paying >= 0 ? paying : stages.findIndex((stage) => stage.kind === kind);
}

function afterYears(plan: StatedPlan): string {
  const years = planYears(plan);
  return years === 1 ? "after one year" : `after ${formatNumber(years)} years`;
}

/** " a month", and which stage and year that is of, where the plan leaves it open. */
function perPeriod(plan: StatedPlan, kind: Kind): string {
  const index = stageOf(plan, kind);
  const isOnlyOne = plan.stages.filter((stage) => stage.kind === kind).length === 1;
  const inStage = isOnlyOne ? "" : ` in stage ${index + 1}`;
  const atFirst = plan.stages[index].growth === 0 ? "" : " at first";
  return ` a ${periodName(plan)}${atFirst}${inStage}`;
}

function paymentCall(used: Used<StatedPlan>, kind: Kind, goal: number): OwnCall {
  const target = {
    stage: stageOf(used.problem, kind),
    goal,
    confidence: fraction(used.confidence),
  };
  const [name, solve] =
    kind === "deposit" ? ["leastDeposit", leastDeposit] : ["largestWithdrawal", largestWithdrawal];
  return {
    solve: () => solve(libraryPlan(used.problem), target),
    code: (language, variable) => paymentCode(name, target, language, variable),
  };
}

const toMeetGoal = ({ x, amount, problem }: Phrases<StatedPlan>) =>
  x === amount(0) ? "to make the money last" : `to have ${x} ${afterYears(problem)}`;

const CHANCES = ["above", "run-out", "below-mean"] as const;

export const PLAN_QUESTIONS: Questions<StatedPlan> = {
  above: {
    ...SUM_QUESTIONS.above,
    title: "Chance of the goal",
    asks: { x: "Goal" },
    rows: CHANCES,
    label: ({ x }) => `Chance of reaching ${x}`,
    sentence: ({ x, problem }) => [
      `The chance of having ${x} or more ${afterYears(problem)} is `,
      "",
    ],
  },
  "run-out": {
    title: "Chance of running out",
    asks: {},
    rows: ["run-out"],
    appliesTo: hasWithdrawals,
    gives: "probability",
    call: () => ({ method: "cdf", args: [0] }),
    label: () => "Chance of running out",
    sentence: ({ problem }) => [
      `The chance that the money has run out ${afterYears(problem)} is `,
      "",
    ],
  },
  deposit: {
    title: "Deposit for the goal",
    asks: { x: "Goal", confidence: "Confidence, in %" },
    rows: ["deposit", "above"],
    appliesTo: (plan) => stageOf(plan, "deposit") >= 0,
    gives: "difference",
    call: (used) => paymentCall(used, "deposit", used.x),
    label: ({ confidence }) => `Deposit for a ${confidence} chance`,
    sentence: (say) => [
      `For a ${say.confidence} chance ${toMeetGoal(say)}, deposit `,
      perPeriod(say.problem, "deposit"),
    ],
  },
  withdrawal: {
    title: "Withdrawal that lasts",
    asks: { confidence: "Confidence, in %" },
    rows: ["withdrawal", "run-out"],
    appliesTo: hasWithdrawals,
    gives: "difference",
    call: (used) => paymentCall(used, "withdrawal", 0),
    label: ({ confidence }) => `Withdrawal that lasts with a ${confidence} chance`,
    sentence: ({ confidence, problem }) => [
      `For a ${confidence} chance that the money lasts, withdraw at most `,
      perPeriod(problem, "withdrawal"),
    ],
  },
  percentile: {
    ...SUM_QUESTIONS.percentile,
    rows: ["percentile", "run-out"],
    sentence: ({ percent, problem }) => [
      `With probability ${percent}, the value ${afterYears(problem)} is at most `,
      "",
    ],
  },
  "below-mean": {
    title: "Chance of less than the mean",
    asks: {},
    rows: ["below-mean"],
    // The mean of a plan that can run out would count debts that nobody runs up.
    appliesTo: (plan) => !hasWithdrawals(plan),
    gives: "probability",
    call: () => ({
      solve: (sum) => (sum.variance > 0 ? sum.cdf(sum.mean) : { value: 0, error: 0 }),
      code: (language, sum) =>
        ({
          javascript: `${sum}.cdf(${sum}.mean)`,
          python: `${sum}.estimate("cdf", ${sum}.mean())`,
          rust: `${sum}.cdf(${sum}.mean())?`,
        })[language],
    }),
    label: () => "Chance of less than the mean",
    sentence: () => ["The chance of ending with less than the mean is ", ""],
  },
};
