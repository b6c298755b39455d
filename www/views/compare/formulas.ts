import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The sum. Each term is the exponential of a normal variable, and those may be correlated.",
    tex: tex`S = e^{X_1} + \dots + e^{X_n}, \qquad X \sim \mathcal N(\mu, \Sigma)`,
  },
  {
    text: "Fenton–Wilkinson takes the one lognormal that has the sum’s mean and variance.",
    tex: tex`s^2 = \log\Bigl(1 + \frac{\operatorname{Var} S}{(\operatorname{E} S)^2}\Bigr), \qquad m = \log \operatorname{E} S - \frac{s^2}{2}`,
  },
  {
    text: "The log skew normal has a third parameter, which it spends on the slope of the left tail.",
    tex: tex`\hat f(x) = \frac{2}{\omega x}\,\varphi(u)\,\Phi(\lambda u), \qquad u = \frac{\log x - \varepsilon}{\omega}`,
  },
  {
    text: "Conditional Monte Carlo draws all the terms but one, R times, and averages the exact density of that one.",
    tex: tex`\hat f(x) = \frac1R \sum_{r=1}^R f_{1 \mid \text{rest}}\Bigl(x - \sum_{i>1} e^{X_i^{(r)}}\Bigr)`,
  },
  {
    text: "The Hermite expansion corrects a normal reference for log S by its orthonormal polynomials. It converges if twice the reference’s variance exceeds every term’s.",
    tex: tex`\hat f(x) = \frac{f_\nu(\log x)}{x} \sum_{k=0}^K a_k\, Q_k(\log x), \qquad a_k = \operatorname{E} Q_k(\log S)`,
  },
  {
    text: "The Laguerre expansion tilts the sum to lighten its tail, corrects a gamma reference of scale m, and undoes the tilt. It needs 1/2 < θm < 1.",
    tex: tex`\hat f(x) = e^{\theta x} f_\nu(x) \sum_{k=0}^K b_k\, Q_k(x), \qquad b_k = \operatorname{E}\bigl[e^{-\theta S}\, Q_k(S)\bigr]`,
  },
  {
    text: "The table gives each estimator’s distance from the exact density f, up to the mean.",
    tex: tex`L^2 = \sqrt{\int_0^{\operatorname{E} S} \bigl(\hat f(x) - f(x)\bigr)^2\, dx}`,
  },
];
