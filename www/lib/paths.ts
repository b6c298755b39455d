// Two sums along a Brownian path, from their own few inputs: a plan of payments, and an average of prices.

import * as wasm from "../generated/engine/engine.js";
import type { Estimate } from "./estimate.ts";
import { engine } from "./runtime/engine.ts";
import * as read from "./runtime/read.ts";

/** Some years of a plan with regular payments. */
export interface Stage {
  /** It must be a whole number of periods. */
  years: number;
  /** The payment at the start of each period. A withdrawal is negative. */
  payment: number;
  /** The share by which the payment rises after each whole year of the stage; 0 by default. */
  growth?: number;
}

/** An account that earns independent lognormal returns, with deposits and then withdrawals. */
export interface Plan {
  /** The value before the first payment. */
  start: number;
  /** The mean return of one year: 0.06 makes the mean growth 1.06. */
  expectedReturn: number;
  /** The standard deviation of the logarithm of one year's growth. */
  volatility: number;
  /** The number of periods in a year. */
  perYear: number;
  /** At most 2,000 periods in all. No deposit may follow a withdrawal. */
  stages: readonly Stage[];
}

/** The mean of an asset's prices on some dates, under the risk-neutral law of Black and Scholes. */
export interface Average {
  spot: number;
  /** The risk-free rate for a year, continuously compounded. */
  rate: number;
  /** The asset's yield for a year, continuously compounded; 0 by default. */
  dividendYield?: number;
  volatility: number;
  /** At most 2,000 dates, in years from today. */
  times: ArrayLike<number>;
}

/** A model with a term for each payment or date. It needs no matrix. */
export interface PathModel {
  mu: number[];
  sigma: number[];
  weights: number | number[];
  brownian: true;
}

export interface PlanOverTime {
  /** The end of each year, and the plan's own end if that falls within one. */
  years: number[];
  /** A row for each probability, with its quantile at each date. It is 0 where the money has run out. */
  quantiles: number[][];
  /** The chance that the money has run out by each date. */
  runOut: number[];
}

/** What a payment is solved for. */
export interface Goal {
  /** The index of the stage whose payment is wanted. */
  stage: number;
  /** The least value at the plan's end. It is 0 by default, which asks for the money to last. */
  goal?: number;
  /** The chance with which the plan is to reach it. */
  confidence: number;
}

type Solved = Pick<Estimate, "value" | "error" | "converged">;

/** Today's prices of options on an average, which are paid on its last date. */
export interface OptionPrices {
  call: Solved;
  put: Solved;
  callDelta: Solved;
  putDelta: Solved;
  /** Of either option. */
  gamma: Solved;
  /** Of either option, for one percentage point of volatility. */
  vega: Solved;
}

const MOST_DATES = 2_000;
const MOST_PROBABILITIES = 1_000;

const { number } = read;

const readStage = read.record({ years: number, payment: number, growth: number }, [
  "years",
  "payment",
]);

const readPlanFields = read.record(
  {
    start: number,
    expectedReturn: number,
    volatility: number,
    perYear: read.whole(1, MOST_DATES),
    stages: read.list(readStage, MOST_DATES),
  },
  ["start", "expectedReturn", "volatility", "perYear", "stages"],
);

const readAverageFields = read.record(
  {
    spot: number,
    rate: number,
    dividendYield: number,
    volatility: number,
    times: read.list(number, MOST_DATES),
  },
  ["spot", "rate", "volatility", "times"],
);

const readGoal = read.record(
  { stage: read.whole(0, MOST_DATES), goal: number, confidence: number },
  ["stage", "confidence"],
);

export const readPlan = (plan: Plan): Plan => readPlanFields(plan, "the plan");

const readAverage = (average: Average): Average => readAverageFields(average, "the average");

/**
 * The model of a plan's value at its end. It is below zero where the money has run out.
 *
 * @example
 * const stages = [{ years: 30, payment: 500 }];
 * const plan = { start: 0, expectedReturn: 0.06, volatility: 0.15, perYear: 12, stages };
 * new LognormalSum(modelOfPlan(plan)).sf(500_000).value; // 0.3608
 */
export function modelOfPlan(plan: Plan): PathModel {
  const checked = readPlan(plan);
  return engine.call(() => wasm.modelOfPlan(checked));
}

/** The quantiles of a plan's value at the probabilities `ps`, and the chance of having run out, year by year. */
export function planOverTime(plan: Plan, ps: ArrayLike<number>): PlanOverTime {
  const checked = readPlan(plan);
  const probabilities = read.numbers(MOST_PROBABILITIES)(ps, "ps");
  return engine.call(() => wasm.planOverTime(checked, probabilities));
}

function solved(solve: typeof wasm.leastDeposit, plan: Plan, target: Goal): Solved {
  const checked = readPlan(plan);
  const { stage, goal = 0, confidence } = readGoal(target, "the goal");
  return engine.call(() => solve(checked, stage, goal, confidence));
}

/** The least deposit in one stage that meets a goal. It is 0 if the rest of the plan is enough. */
export function leastDeposit(plan: Plan, goal: Goal): Solved {
  return solved(wasm.leastDeposit, plan, goal);
}

/** The size of the largest withdrawal in one stage that still meets a goal. */
export function largestWithdrawal(plan: Plan, goal: Goal): Solved {
  return solved(wasm.largestWithdrawal, plan, goal);
}

/** The model of the mean of an asset's prices. */
export function modelOfAverage(average: Average): PathModel {
  const checked = readAverage(average);
  return engine.call(() => wasm.modelOfAverage(checked));
}

/** The discounted call and put on an average, with their Greeks. The volatility must be above 0. */
export function optionPrices(average: Average, strike: number): OptionPrices {
  const checked = readAverage(average);
  return engine.call(() => wasm.optionPrices(checked, number(strike, "strike")));
}
