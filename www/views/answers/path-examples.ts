// The worked examples of savings plans and of an average of prices.

export const DOLLARS = { unit: "money", currency: "$" } as const;

export const PATH_EXAMPLES = [
  {
    id: "savings-plan",
    title: "A savings plan",
    story:
      "You save $500 a month for 30 years, in a fund with an expected return of 6% and a volatility of 15%. Will you have $500,000? How much a month would make that 90% sure?",
    problem: {
      kind: "plan" as const,
      start: 0,
      expectedReturn: 6,
      volatility: 15,
      perYear: 12,
      stages: [{ kind: "deposit" as const, years: 30, amount: 500, growth: 0 }],
    },
    unit: DOLLARS,
    question: { question: "above" as const, x: 500_000, confidence: 90, percent: 10 },
  },
  {
    id: "retirement",
    title: "Saving, then drawing",
    story:
      "You start with $25,000 and save $900 a month for 38 years. Then you draw $4,200 a month for 27 years. How likely is the money to run out, and what withdrawal would last?",
    problem: {
      kind: "plan" as const,
      start: 25_000,
      expectedReturn: 6,
      volatility: 16,
      perYear: 12,
      stages: [
        { kind: "deposit" as const, years: 38, amount: 900, growth: 0 },
        { kind: "withdrawal" as const, years: 27, amount: 4200, growth: 0 },
      ],
    },
    unit: DOLLARS,
    question: { question: "run-out" as const, x: 0, confidence: 90, percent: 50 },
  },
  {
    id: "asian-option",
    title: "An Asian option",
    story:
      "A share stands at $100, with a volatility of 30% and interest at 5%. In a year, a call pays the amount by which the average of twelve month-end prices exceeds $100. That average is a sum of lognormals along one Brownian path.",
    problem: {
      kind: "average" as const,
      spot: 100,
      rate: 5,
      dividendYield: 0,
      volatility: 30,
      maturity: 1,
      dates: 12,
    },
    unit: DOLLARS,
    question: { question: "call-price" as const, x: 100, upTo: 120, percent: 95 },
  },
];
