import { settings } from "../state/settings.ts";
import { convergence } from "../state/slices/convergence.ts";
import { penOf, SOURCES } from "../views/convergence/plots.ts";
import { hideOnly, type Lesson } from "./lesson.ts";

const tex = String.raw;

export const noise: Lesson = {
  id: "noise",
  title: "Truncation against sampling noise",
  summary: "More polynomials help only until the noise in their coefficients takes over.",
  steps: [
    {
      text: "An expansion errs in two ways. The first is truncation: the series stops at K. At a low K that is all that matters, and exact and simulated coefficients do about equally well.",
      parts: ["error-by-order"],
      sliders: ["hermite-K"],
      change(state) {
        const low = { hermiteOrder: 2, laguerreOrder: 2, samples: 10_000 };
        const shown = convergence.set(settings.set({ ...state, view: "convergence" }, low), {
          highest: 4,
        });
        return hideOnly(
          shown,
          "convergence",
          ...SOURCES.map((source) => penOf("laguerre", source)),
        );
      },
    },
    {
      text: "The second is noise. A simulated coefficient is an average of R draws, so it is off by about 1/√R. The true coefficients keep shrinking, and soon sink below that, while the simulated ones hover around it.",
      tex: tex`\hat a_k = \frac1R \sum_{r=1}^R Q_k(\log S_r)`,
      parts: ["coefficients"],
      sliders: ["samples"],
      change: (state) => convergence.set(state, { highest: 40 }),
    },
    {
      text: "From there on, each new polynomial adds only noise. The error with exact coefficients keeps falling, while the simulated one stalls. Press New seed to see how much of it is luck.",
      parts: ["error-by-order"],
      sliders: ["hermite-K", "samples"],
      change: (state) => settings.set(state, { hermiteOrder: 30 }),
    },
  ],
  question: {
    text: "That was with ten thousand samples. How far will the simulated error fall with a hundred times as many?",
    parts: ["error-by-order"],
    sliders: [],
    choices: ["Hardly at all", "About tenfold", "About a hundredfold"],
    right: 1,
  },
  answer: {
    text: "About tenfold, give or take the luck of the draw: noise falls with the square root of the sample size. Each further digit costs a hundred times the work, which is why this page computes the coefficients exactly unless you ask otherwise.",
    tex: tex`\text{error} \propto \frac{1}{\sqrt R}`,
    parts: ["error-by-order"],
    sliders: ["samples"],
    change: (state) => settings.set(state, { samples: 1_000_000 }),
  },
};
