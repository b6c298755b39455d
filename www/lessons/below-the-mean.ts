import { builtIn } from "./built-in.ts";

const tex = String.raw;

/** $500 a month at an expected return of 6%. */
const saver = (years: number, volatility: number) =>
  ({
    view: "answers",
    problem: {
      kind: "plan",
      start: 0,
      expectedReturn: 6,
      volatility,
      perYear: 12,
      stages: [{ kind: "deposit", years, amount: 500, growth: 0 }],
    },
    units: { unit: "money", currency: "$" },
    answers: { question: "below-mean" },
  }) as const;

const PARTS = ["answers-sentence", "plan-fan"];

export const belowTheMean = builtIn("below-the-mean", {
  v: 3,
  title: "Why most savers end below the mean",
  summary: "A few lucky paths pull the average up. The typical saver gets less.",
  steps: [
    {
      text: "Save $500 a month for 30 years, at an expected return of 6%. Each deposit grows by its own lognormal factor, so the final value is a sum of 360 lognormals. With little volatility the fan is narrow, and about half of all savers end below the mean.",
      parts: PARTS,
      sliders: ["volatility"],
      state: saver(30, 2),
    },
    {
      text: "Now invest in shares, with a volatility of 20% and the same expected return. The mean does not change. What share of savers end below it?",
      question: { choices: ["About a third", "Still half", "About two thirds"], right: 2 },
      parts: PARTS,
      sliders: ["volatility"],
    },
    {
      text: "About two thirds. Returns multiply, so a run of good years adds far more than a run of bad years can take away. Those few paths hold the mean up, while the median sinks: it grows at the expected rate less half the variance.",
      tex: tex`\text{median} = \text{mean} \cdot e^{-\sigma^2 t / 2} \qquad \text{for one deposit held } t \text{ years}`,
      isAnswer: true,
      parts: PARTS,
      sliders: ["volatility"],
      state: saver(30, 20),
    },
    {
      text: "Time does not cure this. The longer the plan, the further the median falls behind the mean. Drag the years, and plan on a percentile rather than on the average.",
      parts: PARTS,
      sliders: ["years-1"],
      state: saver(45, 20),
    },
  ],
});
