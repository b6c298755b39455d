// Plans and averages of prices: their figures as the library takes them, and their inputs.

import type { Average, Plan } from "../../lib/paths.ts";
import { tidy } from "../text.ts";
import { fraction } from "./forms.ts";
import { capitalised, type InputMeasure, type LabelledPlace, type Range } from "./measures.ts";
import type { StatedAverage, StatedPlan, StatedStage } from "./problem.ts";

/** The most payments of a plan, and the most dates of an average. */
export const MOST_PERIODS = 2_000;

export const PLAN_ASSUMPTIONS =
  "Returns are independent and lognormal, with no fees, tax or inflation unless your figures allow for them.";

/** The usual numbers of payments in a year, each with the name of its period. */
export const PERIOD_NAMES: Record<number, string | undefined> = {
  1: "year",
  2: "half-year",
  4: "quarter",
  12: "month",
  26: "fortnight",
  52: "week",
};

export const periodName = ({ perYear }: StatedPlan) => PERIOD_NAMES[perYear] ?? "period";

/** The argument of `modelOfPlan` and `planOverTime`. */
export function libraryPlan({
  start,
  expectedReturn,
  volatility,
  perYear,
  stages,
}: StatedPlan): Plan {
  return {
    start,
    expectedReturn: fraction(expectedReturn),
    volatility: fraction(volatility),
    perYear,
    stages: stages.map(({ kind, years, amount, growth }) => ({
      years,
      payment: kind === "withdrawal" && amount !== 0 ? -amount : amount,
      growth: fraction(growth),
    })),
  };
}

/** The argument of `modelOfAverage`. */
export function libraryAverage(average: StatedAverage): Average {
  const { spot, rate, dividendYield, volatility, maturity, dates } = average;
  return {
    spot,
    rate: fraction(rate),
    dividendYield: fraction(dividendYield),
    volatility: fraction(volatility),
    times: Array.from({ length: dates }, (_, index) => (maturity * (index + 1)) / dates),
  };
}

/** "Saving" or "Drawing", with the stage's number if another is of the same kind. */
export function stageName({ stages }: StatedPlan, index: number): string {
  const { kind } = stages[index];
  const name = kind === "deposit" ? "Saving" : "Drawing";
  const isOnlyOne = stages.filter((stage) => stage.kind === kind).length === 1;
  return isOnlyOne ? name : `${name}, stage ${index + 1}`;
}

/** Only a plan that draws money out can run out of it. */
export const hasWithdrawals = ({ stages }: StatedPlan) =>
  stages.some(({ kind }) => kind === "withdrawal");

export const planYears = ({ stages }: StatedPlan) =>
  tidy(stages.reduce((total, { years }) => total + years, 0));

export const withStage = (
  plan: StatedPlan,
  index: number,
  changes: Partial<StatedStage>,
): StatedPlan => ({
  ...plan,
  stages: plan.stages.with(index, { ...plan.stages[index], ...changes }),
});

type NumberField<T> = { [Key in keyof T]: T[Key] extends number ? Key : never }[keyof T] & string;

function fieldEntry<Owner>(
  owner: Owner,
  field: NumberField<Owner>,
  caption: string,
  measure: InputMeasure,
  limits?: Range,
): LabelledPlace<Owner> {
  return {
    id: field,
    caption,
    label: capitalised(caption),
    measure,
    limits,
    value: owner[field] as number,
    set: (owner, value) => ({ ...owner, [field]: value }),
  };
}

/** The amount, the years and the yearly rise of a stage. */
export function stageEntries(plan: StatedPlan, index: number): LabelledPlace<StatedPlan>[] {
  const stage = plan.stages[index];
  const otherYears = planYears(plan) - stage.years;
  const mostYears = Math.floor(MOST_PERIODS / plan.perYear - otherYears);
  const lengths: Range = [Math.min(1, stage.years), Math.max(mostYears, stage.years)];
  return [
    fieldEntry(stage, "amount", `${stage.kind} each ${periodName(plan)}`, "amount-or-zero"),
    fieldEntry(stage, "years", "years", "whole-years", lengths),
    fieldEntry(stage, "growth", "yearly rise", "rate", [-99, Infinity]),
  ].map((entry) => ({
    ...entry,
    id: `${entry.id}-${index + 1}`,
    label: `${stageName(plan, index)}: ${entry.caption}`,
    set: (plan, value) => withStage(plan, index, { [entry.id]: value }),
  }));
}

/** The figures that belong to no stage. */
export function planFigureEntries(plan: StatedPlan): LabelledPlace<StatedPlan>[] {
  return [
    fieldEntry(plan, "start", "starting sum", "amount-or-zero"),
    fieldEntry(plan, "expectedReturn", "expected return", "return"),
    fieldEntry(plan, "volatility", "volatility", "volatility"),
  ];
}

export const planEntries = (plan: StatedPlan) => [
  ...planFigureEntries(plan),
  ...plan.stages.flatMap((_, index) => stageEntries(plan, index)),
];

export function averageEntries(average: StatedAverage): LabelledPlace<StatedAverage>[] {
  return [
    fieldEntry(average, "spot", "spot price", "amount"),
    fieldEntry(average, "volatility", "volatility", "volatility"),
    fieldEntry(average, "rate", "interest rate", "rate"),
    fieldEntry(average, "dividendYield", "dividend yield", "rate"),
    fieldEntry(average, "maturity", "maturity", "years"),
    fieldEntry(average, "dates", "number of dates", "whole", [1, MOST_PERIODS]),
  ];
}
