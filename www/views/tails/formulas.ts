import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "Tilting reweights the sum in favour of small values. A draw from the tilted sum gets the weight that undoes this, so the weighted share of draws below x estimates the probability.",
    tex: tex`w(S) = L(\theta)\, e^{\theta S}, \qquad \operatorname{P}(S \le x) \approx \frac1R \sum_{r:\, S_r \le x} w(S_r)`,
    symbols: {
      S: "the sum",
      x: "a value of it, in the tail: the threshold",
      "\\theta": "the tilt. Plain draws have θ = 0, and so the weight 1",
      "L(\\theta)": "the sum’s Laplace transform: the mean of exp(−θS)",
      "w(S)": "the weight of a draw",
      R: "the number of draws",
      S_r: "the sum in draw r",
      "\\operatorname{P}": "probability",
    },
  },
  {
    text: "The saddlepoint is the tilt that moves the sum’s mean down to x. It needs independent terms, and x below the mean.",
    tex: tex`\kappa(\theta) = \log \operatorname{E} e^{-\theta S}, \qquad -\kappa'(\theta) = x, \qquad \zeta_k = \frac{\kappa^{(k)}(\theta)}{\kappa''(\theta)^{k/2}}`,
    symbols: {
      "\\kappa": "the logarithm of the sum’s Laplace transform",
      "\\kappa^{(k)}": "its derivative of order k",
      "\\zeta_k": "the tilted sum’s standardised cumulants, with the sign of the odd ones reversed",
      "\\operatorname{E}": "the mean, or expected value",
    },
  },
  {
    text: "The tilted sum is nearly normal at its own mean. Undoing the tilt gives the density; the first order leaves out the bracket.",
    tex: tex`f(x) \approx \frac{e^{\kappa(\theta) + \theta x}}{\sqrt{2\pi\kappa''(\theta)}} \Bigl(1 + \frac{\zeta_4}{8} - \frac{5\zeta_3^2}{24}\Bigr)`,
    symbols: {
      f: "the density of the sum",
    },
  },
  {
    text: "The same idea gives the probability. This is the first order; the second adds terms in ζ₃ and ζ₄.",
    tex: tex`\operatorname{P}(S \le x) \approx e^{\kappa(\theta) + \theta x}\, e^{\lambda^2/2}\, \Phi(-\lambda), \qquad \lambda = \theta \sqrt{\kappa''(\theta)}`,
    symbols: {
      "\\Phi": "the standard normal distribution function",
      "\\lambda": "the tilt, times the tilted sum’s standard deviation",
    },
  },
  {
    text: "Importance sampling estimates this mean. In the plots of every method, its automatic estimator also integrates one direction exactly, and takes any correlations.",
    tex: tex`\operatorname{P}(S \le x) = \operatorname{E}_\theta\bigl[e^{\kappa(\theta) + \theta S};\; S \le x\bigr]`,
    symbols: {
      "\\operatorname{E}_\\theta[Y;\\, A]":
        "the mean, under the tilt, of what is Y where A happens and 0 elsewhere",
    },
  },
  {
    text: "A very small sum needs many small terms at once. The left asymptote keeps the k terms in the mix w with the least variance.",
    tex: tex`\operatorname{P}(S \le x) \sim C\, \ell^{-(1+k)/2}\, e^{-b^\top B^{-1} b / 2}, \qquad \ell = \log\frac1x, \qquad b_i = \mu_i - \log w_i + \ell`,
    symbols: {
      "\\sim": "the ratio of the two sides tends to 1 far out in the tail",
      w_i: "the share of term i in the mix; the shares add up to 1",
      k: "the number of terms whose share is above 0",
      B: "the covariance matrix of their logarithms",
      "\\mu_i": "the mean of the logarithm of term i",
      "\\ell": "how far out x lies",
      b: "how far each logarithm must fall below its mean",
      "\\top": "the transpose",
      C: "a constant that does not depend on x",
    },
  },
  {
    text: "A very large sum needs only one large term.",
    tex: tex`\operatorname{P}(S > x) \sim \sum_i \operatorname{P}\bigl(e^{X_i} > x\bigr)`,
    symbols: {
      X_i: "the logarithm of term i",
    },
  },
];
