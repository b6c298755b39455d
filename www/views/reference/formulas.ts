import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The expansion around a lognormal reference. Its first K moments are the target’s.",
    tex: tex`\hat f(x) = f_\nu(x) \sum_{k=0}^{K} a_k Q_k(x), \qquad a_k = \operatorname{E}\,Q_k(S)`,
    symbols: {
      S: "the target: one lognormal, or your sum",
      x: "a value of it",
      "\\hat f": "the estimate of its density",
      "f_\\nu": "the lognormal reference density",
      Q_k: "the polynomial of degree k, orthonormal under the reference",
      a_k: "its coefficient",
      K: "the order: the highest degree used",
      "\\operatorname{E}": "the mean, or expected value",
    },
  },
  {
    text: "The lognormal’s orthonormal polynomials (Theorem 1.1), in terms of its moments sᵢ and the Gaussian binomial coefficients.",
    tex: tex`Q_k(x) = \sqrt{\frac{q^k}{(q;q)_k}} \sum_{i=0}^k (-1)^{k-i} \binom{k}{i}_{\!q} \, q^{i(i-1)/2} \, \frac{x^i}{s_i}, \qquad q = e^{-\sigma^2}`,
    symbols: {
      "\\mu, \\sigma": "the reference’s log mean and log spread",
      s_i: "its moment of order i, exp(iμ + i²σ²/2)",
      "(q;q)_k": "the product (1 − q)(1 − q²) ⋯ (1 − qᵏ)",
      "\\binom{k}{i}_{\\!q}":
        "the Gaussian binomial coefficient: k!/(i!(k − i)!), with each factorial replaced by that product",
    },
  },
  {
    text: "The Hermite expansion corrects the same reference with polynomials in log x, which are complete.",
    tex: tex`\hat f(x) = f_\nu(x) \sum_{k=0}^{K} b_k H_k(\log x), \qquad b_k = \operatorname{E}\,H_k(\log S)`,
    symbols: {
      H_k: "the Hermite polynomial of degree k, orthonormal under the reference’s law of log x",
      b_k: "its coefficient",
    },
  },
  {
    text: "If the polynomials in x were complete, this would be an equality (Parseval’s). The gap is the part of the target that none of them reaches.",
    tex: tex`\sum_{k=0}^{\infty} a_k^2 \;\le\; \int_0^\infty \frac{f(x)^2}{f_\nu(x)}\,dx`,
    symbols: {
      f: "the target’s density",
    },
  },
  {
    text: "Heyde’s densities have the same moments for every ε from −1 to 1, so no polynomial can tell them apart.",
    tex: tex`f_\varepsilon(x) = f_\nu(x) \Bigl(1 + \varepsilon \sin \frac{2\pi(\log x - \mu)}{\sigma^2}\Bigr)`,
    symbols: {
      "\\varepsilon": "the size of the ripple",
      "f_\\varepsilon": "the reference density with that ripple",
    },
  },
];
