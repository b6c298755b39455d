import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The sum. Each term is the exponential of a normal variable, and those may be correlated.",
    tex: tex`S = e^{X_1} + \dots + e^{X_n}, \qquad X \sim \mathcal N(\mu, \Sigma)`,
    symbols: {
      S: "the sum",
      n: "the number of terms",
      X_i: "the logarithm of term i",
      "\\mathcal N": "the normal distribution, with its mean and variance",
      "\\mu": "the means of the logarithms",
      "\\Sigma": "their covariance matrix: σᵢ² on the diagonal, and ρσᵢσⱼ elsewhere",
    },
  },
  {
    text: "With two terms, the density at x gathers their joint density along the curve on which they add up to x.",
    tex: tex`f_S(x) = \int_0^x f_{1,2}(y,\, x - y)\, dy`,
    symbols: {
      x: "a value of the sum",
      f_S: "the density of the sum",
      "f_{1,2}": "the joint density of the two terms",
      y: "a value of the first term",
    },
  },
  {
    text: "Fenton–Wilkinson takes the one lognormal that has the sum’s mean and variance.",
    tex: tex`s^2 = \log\Bigl(1 + \frac{\operatorname{Var} S}{(\operatorname{E} S)^2}\Bigr), \qquad m = \log \operatorname{E} S - \frac{s^2}{2}`,
    symbols: {
      "m, s": "the log mean and log spread of the fitted lognormal",
      "\\operatorname{E}": "the mean, or expected value",
      "\\operatorname{Var}": "the variance",
    },
  },
  {
    text: "The log skew normal has a third parameter, which it spends on the slope of the left tail.",
    tex: tex`\hat f(x) = \frac{2}{\omega x}\,\varphi(u)\,\Phi(\lambda u), \qquad u = \frac{\log x - \varepsilon}{\omega}`,
    symbols: {
      "\\hat f": "the estimate of the sum’s density",
      "\\varepsilon, \\omega, \\lambda": "the location, scale and skewness parameters",
      u: "log x, standardised",
      "\\varphi": "the standard normal density",
      "\\Phi": "the standard normal distribution function",
    },
  },
  {
    text: "Conditional Monte Carlo draws all the terms but one, R times, and averages the exact density of that one.",
    tex: tex`\hat f(x) = \frac1R \sum_{r=1}^R f_{1 \mid \text{rest}}\Bigl(x - \sum_{i>1} e^{X_i^{(r)}}\Bigr)`,
    symbols: {
      R: "the number of draws",
      "X_i^{(r)}": "the logarithm of term i in draw r",
      "f_{1 \\mid \\text{rest}}": "the density of the first term, given the others",
    },
  },
  {
    text: "The Hermite expansion corrects a normal reference for log S by its orthonormal polynomials. It converges if twice the reference’s variance exceeds every term’s.",
    tex: tex`\hat f(x) = \frac{f_\nu(\log x)}{x} \sum_{k=0}^K a_k\, Q_k(\log x), \qquad a_k = \operatorname{E} Q_k(\log S)`,
    symbols: {
      "f_\\nu": "the reference density: the first guess, which is corrected",
      Q_k: "the polynomial of degree k, orthonormal under the reference",
      a_k: "its coefficient",
      K: "the order: the highest degree used",
    },
  },
  {
    text: "The Laguerre expansion tilts the sum to lighten its tail, corrects a gamma reference of scale m, and undoes the tilt. It needs 1/2 < θm < 1.",
    tex: tex`\hat f(x) = e^{\theta x} f_\nu(x) \sum_{k=0}^K b_k\, Q_k(x), \qquad b_k = \operatorname{E}\bigl[e^{-\theta S}\, Q_k(S)\bigr]`,
    symbols: {
      "\\theta": "the tilt",
      b_k: "the coefficient of Qₖ, here a Laguerre polynomial",
    },
  },
  {
    text: "The table gives each estimator’s distance from the exact density f, up to the mean.",
    tex: tex`L^2 = \sqrt{\int_0^{\operatorname{E} S} \bigl(\hat f(x) - f(x)\bigr)^2\, dx}`,
    symbols: {
      f: "the exact density of the sum",
      "L^2": "the error, as the expansions paper measures it",
    },
  },
];
