import { settings } from "../state/settings.ts";
import type { Lesson } from "./lesson.ts";

const tex = String.raw;
const slider = "Hermite order K";

export const noise: Lesson = {
  id: "noise",
  title: "Truncation against sampling noise",
  summary: "More polynomials help only until the noise in their coefficients takes over.",
  steps: [
    {
      text: "An expansion errs in two ways. The first is truncation: the series stops at K. At a low K that is all that matters, and exact and simulated coefficients do about equally well.",
      slider,
      change: (state) =>
        settings.set(
          { ...state, view: "convergence" },
          { hermiteOrder: 2, laguerreOrder: 2, samples: 10_000 },
        ),
    },
    {
      text: "The second is noise. A simulated coefficient is an average of R draws, so it is off by about 1/√R. The true coefficients keep shrinking, and soon sink below that: see the plot of their sizes.",
      tex: tex`\hat a_k = \frac1R \sum_{r=1}^R Q_k(\log S_r)`,
      slider,
      change: (state) => settings.set(state, { hermiteOrder: 10, laguerreOrder: 10 }),
    },
    {
      text: "From there on, each new polynomial adds only noise. The error with exact coefficients keeps falling, while the simulated one stalls, and even creeps up. Press New seed to see how much of it is luck.",
      slider,
      change: (state) => settings.set(state, { hermiteOrder: 40, laguerreOrder: 40 }),
    },
  ],
  question: {
    text: "That was with ten thousand samples. How far will the simulated errors fall with a hundred times as many?",
    slider: "Samples",
    choices: ["Hardly at all", "About tenfold", "About a hundredfold"],
    right: 1,
  },
  answer: {
    text: "About tenfold, give or take the luck of the draw: noise falls with the square root of the sample size. Each further digit costs a hundred times the work, which is why this page computes the coefficients exactly unless you ask otherwise.",
    tex: tex`\text{error} \propto \frac{1}{\sqrt R}`,
    slider: "Samples",
    change: (state) => settings.set(state, { samples: 1_000_000 }),
  },
};
