// The time over which holdings grow. It is kept in years, the period of returns and volatilities.

import { formatNumber, tidy } from "../text.ts";

export const PERIODS_PER_YEAR = { year: 1, month: 12, "trading day": 252 };

export type Period = keyof typeof PERIODS_PER_YEAR;

/** In the longest period of which it is a whole number, or else in years. */
export function inPeriods(years: number): { amount: number; period: Period } {
  const ways = (Object.keys(PERIODS_PER_YEAR) as Period[]).map((period) => ({
    amount: tidy(years * PERIODS_PER_YEAR[period]),
    period,
  }));
  return ways.find(({ amount }) => Number.isInteger(amount)) ?? ways[0];
}

/** "one year", "10 trading days". */
export function horizonWords(years: number): string {
  const { amount, period } = inPeriods(years);
  return amount === 1 ? `one ${period}` : `${formatNumber(amount)} ${period}s`;
}
