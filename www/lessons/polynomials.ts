import { PENS } from "../ui/pens.ts";
import { builtIn, showing } from "./built-in.ts";

const tex = String.raw;

export const polynomials = builtIn("polynomials", {
  v: 3,
  title: "One polynomial at a time",
  summary: "Start from a rough guess, and correct it until it fits.",
  steps: [
    {
      text: "Begin with a guess, called the reference: that log S is normal. This one has about the right centre, but is too wide. With K = 0, nothing has been corrected yet.",
      parts: ["density"],
      sliders: ["hermite-K"],
      state: {
        view: "compare",
        model: { n: 3, mu: 0, sigma: 0.31622776601683794, rho: -0.1 },
        settings: { hermiteOrder: 0, hermiteReference: { mu: 1.13, sigma: 0.23 } },
        figures: showing("compare", PENS.hermite),
      },
    },
    {
      text: "Multiply the guess by a polynomial. Degree 1 puts the mean of log S right, and degree 2 its variance. The price is that the estimate can dip below zero.",
      tex: tex`\hat f = f_\nu \cdot (1 + a_1 Q_1 + a_2 Q_2)`,
      parts: ["density"],
      sliders: ["hermite-K"],
      state: {
        view: "compare",
        model: { n: 3, mu: 0, sigma: 0.31622776601683794, rho: -0.1 },
        settings: { hermiteOrder: 2, hermiteReference: { mu: 1.13, sigma: 0.23 } },
        figures: showing("compare", PENS.hermite),
      },
    },
    {
      text: "Each new degree matches one more moment. The polynomials are orthogonal under the reference, so a new one never undoes the work of the others, and its coefficient is simply an average.",
      tex: tex`a_k = \operatorname{E} Q_k(\log S)`,
      parts: ["density"],
      sliders: ["hermite-K"],
      state: {
        view: "compare",
        model: { n: 3, mu: 0, sigma: 0.31622776601683794, rho: -0.1 },
        settings: { hermiteOrder: 6, hermiteReference: { mu: 1.13, sigma: 0.23 } },
        figures: showing("compare", PENS.hermite),
      },
    },
    {
      text: "By K = 20 the curves lie on top of each other, and the error needs a logarithmic scale. Press play beside the slider to see every step on the way.",
      parts: ["density", "error"],
      sliders: ["hermite-K"],
      state: {
        view: "compare",
        model: { n: 3, mu: 0, sigma: 0.31622776601683794, rho: -0.1 },
        settings: { hermiteOrder: 20, hermiteReference: { mu: 1.13, sigma: 0.23 } },
        figures: showing("compare", PENS.hermite),
      },
    },
    {
      text: "A reference that was too wide could be corrected. What if it is too narrow, with a spread of 0.1 in place of 0.23?",
      question: {
        choices: ["It works just as well", "It needs a higher K", "A higher K makes it worse"],
        right: 2,
      },
      parts: ["density"],
      sliders: ["hermite-K"],
    },
    {
      text: "The series diverges. K is back at 4: press play, and it gets worse. The polynomials have to make up for tails that the reference all but lacks, and swing ever more wildly in trying. A reference must be wide enough: the mark on its slider shows what is safe.",
      tex: tex`\int \frac{f^2}{f_\nu} < \infty`,
      isAnswer: true,
      parts: ["density"],
      sliders: ["hermite-K", "reference-sigma"],
      state: {
        view: "compare",
        model: { n: 3, mu: 0, sigma: 0.31622776601683794, rho: -0.1 },
        settings: { hermiteOrder: 4, hermiteReference: { mu: 1.13, sigma: 0.1 } },
        figures: showing("compare", PENS.hermite),
      },
    },
  ],
});
