import { builtIn } from "./built-in.ts";

const tex = String.raw;

/** The reference is off centre and too wide on purpose, so that the first corrections are large. */
const upTo = (hermiteOrder: number, hermiteReference = { mu: 1.45, sigma: 0.8 }) => ({
  view: "convergence",
  model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
  settings: { hermiteOrder, hermiteReference },
});

export const polynomials = builtIn("polynomials", {
  v: 3,
  title: "One polynomial at a time",
  summary: "Start from a rough guess, and correct it until it fits.",
  steps: [
    {
      text: "Begin with a guess, called the reference: that the logarithm of the sum is normal. This guess lies too far left, and is too wide. We will leave it as it is, and add corrections to it.",
      parts: ["term-reference"],
      sliders: [],
      state: upTo(0),
    },
    {
      text: "The first polynomial is a straight line. Times the reference, it takes mass from the left and adds it on the right. That is much the shape of what is missing, and it puts the mean right.",
      tex: tex`\hat f = f_\nu + a_1 Q_1 f_\nu`,
      parts: ["term-polynomial", "term-correction"],
      sliders: ["hermite-K"],
      state: upTo(1),
    },
    {
      text: "The second is a parabola. Its correction moves mass from both sides to the middle, which puts the variance right. Raise K: each new polynomial has one more wiggle, and works on what the others left.",
      tex: tex`\hat f = f_\nu + a_1 Q_1 f_\nu + a_2 Q_2 f_\nu`,
      parts: ["term-effect"],
      sliders: ["hermite-K"],
      state: upTo(2),
    },
    {
      text: "The size of each correction is its coefficient, which is simply the average of its polynomial. The bars shrink, and so does the gap. Press play to see every step on the way.",
      tex: tex`a_k = \operatorname{E} Q_k(\log S)`,
      parts: ["term-sum", "term-coefficients"],
      sliders: ["hermite-K"],
      state: upTo(8),
    },
    {
      text: "A reference that was too wide could be corrected. What if it is too narrow, with a spread of 0.35 in place of 0.8?",
      question: {
        choices: ["It works just as well", "It needs a higher K", "A higher K makes it worse"],
        right: 2,
      },
      parts: ["term-sum"],
      sliders: ["hermite-K"],
    },
    {
      text: "The bars grow, and the series diverges. The polynomials have to make up for tails that the reference all but lacks, and swing ever more wildly in trying. The mark on the slider shows which spread is safe.",
      isAnswer: true,
      parts: ["term-sum", "term-coefficients"],
      sliders: ["hermite-K", "reference-sigma"],
      state: upTo(4, { mu: 1.7, sigma: 0.35 }),
    },
  ],
});
