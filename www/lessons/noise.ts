import { builtIn } from "./built-in.ts";

const tex = String.raw;

/** One run can show anything from fourfold to twentyfold. This seed’s shows the usual tenfold. */
const SEED = 6;

const errors = ({ order, samples, highest }: Record<"order" | "samples" | "highest", number>) => ({
  view: "convergence",
  model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
  settings: { hermiteOrder: order, laguerreOrder: 2, samples, seed: SEED },
  figures: { hidden: ["convergence.laguerre-exact", "convergence.laguerre-simulated"] },
  convergence: { picture: "errors", highest },
});

export const noise = builtIn("noise", {
  v: 3,
  title: "Truncation against sampling noise",
  summary: "More polynomials help only until the noise in their coefficients takes over.",
  steps: [
    {
      text: "An expansion errs in two ways. The first is truncation: the series stops at K. At a low K that is all that matters, and exact and simulated coefficients do about equally well.",
      parts: ["error-by-order"],
      sliders: ["hermite-K"],
      state: errors({ order: 2, samples: 10000, highest: 4 }),
    },
    {
      text: "The second is noise. A simulated coefficient is an average of R draws, so it is off by about 1/√R. The true coefficients keep shrinking, and soon sink below that, while the simulated ones hover around it.",
      tex: tex`\hat a_k = \frac1R \sum_{r=1}^R Q_k(\log S_r)`,
      parts: ["coefficients"],
      sliders: ["samples"],
      state: errors({ order: 2, samples: 10000, highest: 40 }),
    },
    {
      text: "From there on, each new polynomial adds only noise. The error with exact coefficients keeps falling, while the simulated one stalls. Press New seed to see how much of it is luck.",
      parts: ["error-by-order"],
      sliders: ["hermite-K", "samples"],
      state: errors({ order: 30, samples: 10000, highest: 40 }),
    },
    {
      text: "That was with ten thousand samples. How far will the simulated error fall with a hundred times as many?",
      question: { choices: ["Hardly at all", "About tenfold", "About a hundredfold"], right: 1 },
      parts: ["error-by-order"],
      sliders: [],
    },
    {
      text: "About tenfold, give or take the luck of the draw: noise falls with the square root of the sample size. Each further digit costs a hundred times the work, which is why this page computes the coefficients exactly unless you ask otherwise.",
      tex: tex`\text{error} \propto \frac{1}{\sqrt R}`,
      isAnswer: true,
      parts: ["error-by-order"],
      sliders: ["samples"],
      state: errors({ order: 30, samples: 1000000, highest: 40 }),
    },
  ],
});
