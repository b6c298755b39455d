import { PENS } from "../ui/pens.ts";
import { builtIn, showing } from "./built-in.ts";

const tex = String.raw;

export const hardSum = builtIn("hard-sum", {
  v: 3,
  title: "Why the sum is hard",
  summary: "One lognormal has a formula. Two do not, and the usual shortcut can be far off.",
  steps: [
    {
      text: "Start with one term: the exponential of a normal variable. It is positive, it leans to the right, and its density has a short formula.",
      tex: tex`f(x) = \frac{1}{x\sigma\sqrt{2\pi}}\, e^{-(\log x - \mu)^2 / 2\sigma^2}`,
      parts: ["density"],
      sliders: ["sigma"],
      state: {
        view: "compare",
        model: { n: 1, mu: 0, sigma: 1, rho: 0 },
        figures: showing("compare"),
        compare: { draws: false },
      },
    },
    {
      text: "Add a second, independent term: draw both, lay them end to end, and note the total. The totals pile up under the density of the sum. Nobody has found a formula for this integral, and each further term adds a dimension to it.",
      tex: tex`f_S(x) = \int_0^x f(y)\, f(x - y)\, dy`,
      parts: ["density", "terms"],
      sliders: ["n"],
      state: {
        view: "compare",
        model: { n: 2, mu: 0, sigma: 1, rho: 0 },
        figures: showing("compare"),
        compare: { drawsAlone: true },
      },
    },
    {
      text: "The usual shortcut, Fenton–Wilkinson, pretends that the sum is one lognormal with the right mean and variance. For four terms of modest spread, you can hardly tell it from the truth.",
      parts: ["density", "shape"],
      sliders: ["sigma"],
      state: {
        view: "compare",
        model: { n: 4, mu: 0, sigma: 0.4, rho: 0 },
        figures: showing("compare", PENS.fentonWilkinson),
        compare: { draws: false },
      },
    },
    {
      text: "Widen the terms and it breaks. A large sum comes from one huge term, but a small sum needs all four to be small at once. So the left tail is much thinner than the right, and no single lognormal has both.",
      parts: ["density", "shape"],
      sliders: ["sigma"],
      state: {
        view: "compare",
        model: { n: 4, mu: 0, sigma: 1.5, rho: 0 },
        figures: showing("compare", PENS.fentonWilkinson),
        compare: { draws: false },
      },
    },
    {
      text: "These terms are independent. What becomes of Fenton–Wilkinson’s error as their correlation ρ rises to 1?",
      question: { choices: ["It grows", "It hardly changes", "It vanishes"], right: 2 },
      parts: ["density", "shape"],
      sliders: ["sigma"],
    },
    {
      text: "It vanishes: the two curves are one. At ρ = 1 the four terms are one and the same, and four times a lognormal is lognormal. Drag ρ back down to watch the error return.",
      isAnswer: true,
      parts: ["density", "shape"],
      sliders: ["rho"],
      state: {
        view: "compare",
        model: { n: 4, mu: 0, sigma: 1.5, rho: 1 },
        figures: showing("compare", PENS.fentonWilkinson),
        compare: { draws: false },
      },
    },
  ],
});
