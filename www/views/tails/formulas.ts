import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The saddlepoint is the tilt that moves the sum’s mean down to x. It needs independent terms, and x below the mean.",
    tex: tex`\kappa(\theta) = \log \operatorname{E} e^{-\theta S}, \qquad -\kappa'(\theta) = x, \qquad \zeta_k = \frac{\kappa^{(k)}(\theta)}{\kappa''(\theta)^{k/2}}`,
  },
  {
    text: "The tilted sum is nearly normal at its own mean. Undoing the tilt gives the density; the first order leaves out the bracket.",
    tex: tex`f(x) \approx \frac{e^{\kappa(\theta) + \theta x}}{\sqrt{2\pi\kappa''(\theta)}} \Bigl(1 + \frac{\zeta_4}{8} - \frac{5\zeta_3^2}{24}\Bigr)`,
  },
  {
    text: "The same idea gives the probability. This is the first order; the second adds terms in ζ₃ and ζ₄.",
    tex: tex`\operatorname{P}(S \le x) \approx e^{\kappa(\theta) + \theta x}\, e^{\lambda^2/2}\, \Phi(-\lambda), \qquad \lambda = \theta \sqrt{\kappa''(\theta)}`,
  },
  {
    text: "Importance sampling draws the tilted sum, for which x is typical, and weights each draw to undo the tilt. The automatic estimator also integrates one direction exactly, and takes any correlations.",
    tex: tex`\operatorname{P}(S \le x) = \operatorname{E}_\theta\bigl[e^{\kappa(\theta) + \theta S};\; S \le x\bigr]`,
  },
  {
    text: "A very small sum needs many small terms at once. The left asymptote keeps the k terms in the mix w with the least variance; B is their covariance, and C a constant.",
    tex: tex`\operatorname{P}(S \le x) \sim C\, \ell^{-(1+k)/2}\, e^{-b^\top B^{-1} b / 2}, \qquad \ell = \log\frac1x, \quad b_i = \mu_i - \log w_i + \ell`,
  },
  {
    text: "A very large sum needs only one large term.",
    tex: tex`\operatorname{P}(S > x) \sim \sum_i \operatorname{P}\bigl(e^{X_i} > x\bigr)`,
  },
];
