import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The expansion around a lognormal reference. Its first K moments are the target’s.",
    tex: tex`\hat f(x) = f_\nu(x) \sum_{k=0}^{K} a_k Q_k(x), \qquad a_k = \operatorname{E}\,Q_k(S)`,
  },
  {
    text: "The lognormal’s orthonormal polynomials (Theorem 1.1), in terms of its moments sᵢ and the Gaussian binomial coefficients.",
    tex: tex`Q_k(x) = \sqrt{\frac{q^k}{(q;q)_k}} \sum_{i=0}^k (-1)^{k-i} \binom{k}{i}_{\!q} \, q^{i(i-1)/2} \, \frac{x^i}{s_i}, \qquad q = e^{-\sigma^2}`,
  },
  {
    text: "The Hermite expansion corrects the same reference with polynomials in log x, which are complete.",
    tex: tex`\hat f(x) = f_\nu(x) \sum_{k=0}^{K} b_k H_k(\log x), \qquad b_k = \operatorname{E}\,H_k(\log S)`,
  },
  {
    text: "If the polynomials in x were complete, this would be an equality (Parseval’s). The gap is the part of the target that none of them reaches.",
    tex: tex`\sum_{k=0}^{\infty} a_k^2 \;\le\; \int_0^\infty \frac{f(x)^2}{f_\nu(x)}\,dx`,
  },
  {
    text: "Heyde’s densities have the same moments for every ε from −1 to 1, so no polynomial can tell them apart.",
    tex: tex`f_\varepsilon(x) = f_\nu(x) \Bigl(1 + \varepsilon \sin \frac{2\pi(\log x - \mu)}{\sigma^2}\Bigr)`,
  },
];
