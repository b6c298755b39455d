import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The Hermite expansion corrects a lognormal fit. Its coefficients are means over the logarithms of the data.",
    tex: tex`\hat f(x) = \frac{\varphi(u)}{\sigma x} \sum_{k=0}^K \hat a_k Q_k(u), \qquad u = \frac{\log x - \mu}{\sigma}, \qquad \hat a_k = \frac1n \sum_{i=1}^n Q_k(u_i)`,
    symbols: {
      x_i: "the values in the data",
      n: "how many there are",
      "\\hat f": "the estimate of their density",
      "\\mu, \\sigma": "the log mean and log spread of the lognormal reference",
      u: "log x, standardised",
      "\\varphi": "the standard normal density",
      Q_k: "the polynomial of degree k, orthonormal under the reference",
      "\\hat a_k": "its estimated coefficient",
      K: "the order: the highest degree used",
    },
  },
  {
    text: "The Laguerre expansion corrects a gamma density, fitted to the data once they are weighted by the tilt.",
    tex: tex`\hat f(x) = e^{\theta x} f_\nu(x) \sum_{k=0}^K \hat b_k Q_k(x), \qquad \hat b_k = \frac1n \sum_{i=1}^n e^{-\theta x_i} Q_k(x_i)`,
    symbols: {
      "\\theta": "the tilt",
      "f_\\nu": "the gamma reference density",
      "\\hat b_k": "the estimated coefficient of Qₖ, here a Laguerre polynomial",
    },
  },
  {
    text: "K and θ minimise the cross-validation score of g, the fitted density of the logarithms. Each value is scored by the fit without it, and a margin guards against chasing noise.",
    tex: tex`\int \hat g(z)^2\,dz - \frac2n \sum_{i=1}^n \hat g_{-i}(\log x_i)`,
    symbols: {
      z: "the logarithm of a value",
      "\\hat g": "the fitted density of the logarithms",
      "\\hat g_{-i}": "the same, fitted without value i",
    },
  },
  {
    text: "The choice also pays for each percentile that it misses. The count of values below the true p-quantile is binomial, so two of the sorted values enclose it, whatever the law. A fit whose own quantile lies outside them misses the data.",
    tex: tex`P\bigl(x_{(j)} \le q_p < x_{(k)}\bigr) = \sum_{i=j}^{k-1} \binom ni p^i (1-p)^{n-i}`,
    symbols: {
      P: "probability",
      q_p: "the true quantile at the level p",
      "x_{(j)}": "value number j, in rising order",
    },
  },
];
