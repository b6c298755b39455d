import { builtIn, showing } from "./built-in.ts";

const tex = String.raw;

const parts = ["density", "joint"];

/** The exact density of a sum of like terms, beside the joint law of its first two. */
const sumOf = (n: number, dependence: object, pairTotal: number | null = null) => ({
  view: "compare",
  model: { n, mu: 0, sigma: 0.6, ...dependence },
  figures: showing("compare"),
  compare: { draws: false, pair: { first: 0, second: 1 }, pairTotal },
});

export const correlation = builtIn("correlation", {
  v: 3,
  title: "How Σ shapes the sum",
  summary: "Correlations leave the mean alone, and change everything else.",
  steps: [
    {
      text: "Each dot is one draw of two independent terms. On the blue curve they add up to x, and the curve is widest where it meets most draws. All the mass along it is the density of the sum at x. Drag x, and watch the curve sweep through the cloud.",
      tex: tex`f_S(x) = \int_0^x f(y,\, x - y)\, dy`,
      parts,
      sliders: [],
      state: sumOf(2, { rho: 0 }, 2),
    },
    {
      text: "A positive correlation stretches the cloud across the curves. Large goes with large and small with small, so the draws reach many values of x, and the sum spreads out. Drag ρ to see the density flatten as the cloud thins.",
      parts,
      sliders: ["rho"],
      state: sumOf(2, { rho: 0.8 }),
    },
    {
      text: "With more terms, Σ holds a correlation for each pair, and they limit each other. Here term 1 follows both term 2 and term 3 closely. Drag the entry for terms 2 and 3 down: it stops well above zero, because they cannot both follow term 1 and ignore each other.",
      parts,
      sliders: ["matrix"],
      state: {
        ...sumOf(3, {
          corr: [
            [1, 0.85, 0.85],
            [0.85, 1, 0.8],
            [0.85, 0.8, 1],
          ],
        }),
        compare: { draws: false, pair: { first: 1, second: 2 } },
      },
    },
    {
      text: "A correlation is only one way to depend. Under Clayton’s copula each term has the same law as before, but the cloud is pinched at the lower left: small values come together, while large ones are nearly free. Drag τ to tighten the tie.",
      parts,
      sliders: ["tau"],
      state: sumOf(2, { copula: { family: "clayton", tau: 0.6 } }),
    },
    {
      text: "Here are two independent terms again. Let ρ fall towards −1, so that one is small whenever the other is large. What becomes of the density of the sum?",
      question: {
        choices: [
          "It spreads out further",
          "It crowds into a narrow peak",
          "It slides to the left",
        ],
        right: 1,
      },
      parts,
      sliders: ["sigma"],
      state: sumOf(2, { rho: 0 }),
    },
    {
      text: "It crowds into a peak. The cloud lies along the curve, so most draws have nearly the same sum. The mean has not moved, since it does not depend on ρ. This is why a hedge works.",
      isAnswer: true,
      parts,
      sliders: ["rho"],
      state: sumOf(2, { rho: -0.9 }),
    },
  ],
});
