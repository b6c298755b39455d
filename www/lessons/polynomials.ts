import { changeModel } from "../controls/model-edits.ts";
import { settings } from "../state/settings.ts";
import { PENS } from "../ui/pens.ts";
import { type Lesson, showOnly } from "./lesson.ts";

const tex = String.raw;

export const polynomials: Lesson = {
  id: "polynomials",
  title: "One polynomial at a time",
  summary: "Start from a rough guess, and correct it until it fits.",
  steps: [
    {
      text: "Begin with a guess, called the reference: that log S is normal. This one has about the right centre, but is too wide. With K = 0, nothing has been corrected yet.",
      parts: ["density"],
      sliders: ["hermite-K"],
      change(state) {
        const model = changeModel(state, { n: 3, sigma: Math.sqrt(0.1), rho: -0.1 });
        const guess = settings.set(model, {
          hermiteOrder: 0,
          hermiteReference: { mu: 1.13, sigma: 0.23 },
        });
        return showOnly(guess, "compare", PENS.hermite);
      },
    },
    {
      text: "Multiply the guess by a polynomial. Degree 1 puts the mean of log S right, and degree 2 its variance. The price is that the estimate can dip below zero.",
      tex: tex`\hat f = f_\nu \cdot (1 + a_1 Q_1 + a_2 Q_2)`,
      parts: ["density"],
      sliders: ["hermite-K"],
      change: (state) => settings.set(state, { hermiteOrder: 2 }),
    },
    {
      text: "Each new degree matches one more moment. The polynomials are orthogonal under the reference, so a new one never undoes the work of the others, and its coefficient is simply an average.",
      tex: tex`a_k = \operatorname{E} Q_k(\log S)`,
      parts: ["density"],
      sliders: ["hermite-K"],
      change: (state) => settings.set(state, { hermiteOrder: 6 }),
    },
    {
      text: "By K = 20 the curves lie on top of each other, and the error needs a logarithmic scale. Press play beside the slider to see every step on the way.",
      parts: ["density", "error"],
      sliders: ["hermite-K"],
      change: (state) => settings.set(state, { hermiteOrder: 20 }),
    },
  ],
  question: {
    text: "A reference that was too wide could be corrected. What if it is too narrow, with a spread of 0.1 in place of 0.23?",
    parts: ["density"],
    sliders: ["hermite-K"],
    choices: ["It works just as well", "It needs a higher K", "A higher K makes it worse"],
    right: 2,
  },
  answer: {
    text: "The series diverges. K is back at 4: press play, and it gets worse. The polynomials have to make up for tails that the reference all but lacks, and swing ever more wildly in trying. A reference must be wide enough: the mark on its slider shows what is safe.",
    tex: tex`\int \frac{f^2}{f_\nu} < \infty`,
    parts: ["density"],
    sliders: ["hermite-K", "reference-sigma"],
    change: (state) =>
      settings.set(state, { hermiteOrder: 4, hermiteReference: { mu: 1.13, sigma: 0.1 } }),
  },
};
