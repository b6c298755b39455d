// Plans and averages, from their own inputs.

import {
  LognormalSum,
  leastDeposit,
  modelOfPlan,
  optionPrices,
  type Plan,
  planOverTime,
} from "../www/lib/index.ts";
import { grid, median, rounded, table, times } from "./measure.ts";
import { runPeer } from "./peers.ts";

const REPEATS = 11;

const SAVING: Plan = {
  start: 0,
  expectedReturn: 0.06,
  volatility: 0.15,
  perYear: 12,
  stages: [{ years: 30, payment: 500 }],
};

const SAVING_AND_DRAWING: Plan = {
  start: 25_000,
  expectedReturn: 0.06,
  volatility: 0.16,
  perYear: 12,
  stages: [
    { years: 38, payment: 900 },
    { years: 27, payment: -4200 },
  ],
};

function quantilesAndFan(plan: Plan): void {
  const sum = new LognormalSum(modelOfPlan(plan));
  sum.quantile([0.1, 0.9]);
  sum.free();
  planOverTime(plan, [0.05, 0.25, 0.5, 0.75, 0.95]);
}

const WORK: Record<string, () => unknown> = {
  "Saving for 360 months: two quantiles, and a fan of five": () => quantilesAndFan(SAVING),
  "Saving and drawing for 780 months: the same": () => quantilesAndFan(SAVING_AND_DRAWING),
  "Saving for 360 months: the deposit that meets a goal": () =>
    leastDeposit(SAVING, { stage: 0, goal: 500_000, confidence: 0.9 }),
  "An average of 252 dates: the call, the put and their Greeks": () =>
    optionPrices({ spot: 100, rate: 0.05, volatility: 0.3, times: grid(0, 1, 252) }, 100),
};

export function paths(): string {
  const unit = 1000 * median(runPeer("QuantLib", [3]).seconds);
  const rows = Object.entries(WORK).map(([name, work]) => {
    const own = median(times(work, REPEATS));
    return [name, rounded(own), rounded(own / unit)];
  });
  return `${table(["Work", "ms", "Units"], rows)}\n\nOne unit was ${rounded(unit)} ms.`;
}
