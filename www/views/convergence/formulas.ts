import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "An expansion corrects a reference density with its own orthonormal polynomials, up to the order K.",
    tex: tex`\hat f(x) = f_\nu(x) \sum_{k=0}^{K} a_k Q_k(x), \qquad a_k = \operatorname{E}\,Q_k(S)`,
    symbols: {
      S: "the sum. The Hermite expansion is of log S, and the Laguerre expansion of the tilted sum",
      x: "a value of it",
      "\\hat f": "the estimate of its density",
      "f_\\nu": "the reference density: the first guess, which is corrected",
      Q_k: "the polynomial of degree k, orthonormal under the reference",
      a_k: "its coefficient",
      K: "the order: the highest degree used",
      "\\operatorname{E}": "the mean, or expected value",
    },
  },
  {
    text: "The polynomials are orthonormal, so each correction does its own work. Putting any other value in place of a true coefficient adds the square of the change to the weighted squared error.",
    tex: tex`\int \frac{(\hat f_c - f)^2}{f_\nu}\,dx = \int \frac{(\hat f - f)^2}{f_\nu}\,dx + (c - a_k)^2`,
    symbols: {
      f: "the exact density",
      c: "the value put in place of the coefficient of degree k",
      "\\hat f_c": "the estimate with that value",
    },
  },
  {
    text: "An exact coefficient is an integral against the exact density. A simulated one is a mean over R draws, and is off by about 1/√R, however small its true value.",
    tex: tex`\hat a_k = \frac1R \sum_{r=1}^R Q_k(S_r)`,
    symbols: {
      "\\hat a_k": "the simulated coefficient",
      R: "the number of draws",
      S_r: "the sum in draw r",
    },
  },
  {
    text: "So the error has two parts. Raising K shrinks the first, and adds to the second.",
    tex: tex`\operatorname{E}\,\Bigl\| \frac{\hat f - f}{f_\nu} \Bigr\|_\nu^2 = \sum_{k>K} a_k^2 + \frac1R \sum_{k=1}^{K} \operatorname{Var} Q_k(S)`,
    symbols: {
      "\\|g\\|_\\nu^2": "the mean of g² under the reference",
      "\\operatorname{Var}": "the variance",
    },
  },
  {
    text: "The plot of errors shows the paper’s measure, the L² error up to the mean, with any negative values left in. The map integrates over the body instead, from its 0.1% to its 99.9% point.",
    tex: tex`\Bigl( \int_0^{\operatorname{E} S} \bigl(\hat f(x) - f(x)\bigr)^2 \, dx \Bigr)^{1/2}`,
  },
];
