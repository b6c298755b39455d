import type { Formula } from "../../ui/view.ts";

const tex = String.raw;

export const formulas: Formula[] = [
  {
    text: "The Laguerre expansion tilts the sum’s density f, fits a gamma density times a polynomial to that, and undoes the tilt.",
    tex: tex`f_\theta(x) = \frac{e^{-\theta x} f(x)}{L(\theta)} \approx f_\nu(x) \sum_{k=0}^K a_k Q_k(x), \qquad \hat f(x) = L(\theta)\, e^{\theta x} \hat f_\theta(x)`,
    symbols: {
      x: "a value of the sum",
      f: "its density",
      "\\theta": "the tilt",
      "f_\\theta": "the tilted density",
      "L(\\theta)": "the Laplace transform, which rescales that to mass 1",
      "f_\\nu": "the gamma reference density",
      Q_k: "the Laguerre polynomial of degree k, orthonormal under the reference",
      a_k: "its coefficient",
      K: "the order: the highest degree used",
      "\\hat f_\\theta, \\hat f": "the estimates of the tilted density and of f",
    },
  },
  {
    text: "For one term, f is a lognormal density. Tilting reweights it in favour of small values.",
    tex: tex`f_\theta(x) = \frac{e^{-\theta x} f(x)}{L_0(\theta)}, \qquad L_k(\theta) = \operatorname{E}\bigl[X^k e^{-\theta X}\bigr]`,
    symbols: {
      X: "the term",
      "L_k(\\theta)": "its moment of order k, weighted by the tilt",
      "\\operatorname{E}": "the mean, or expected value",
    },
  },
  {
    text: "The peak of the integrand is given by the Lambert W function, and Laplace’s method there gives a closed form. This is for μ = 0.",
    tex: tex`w_k = W\bigl(\theta\sigma^2 e^{k\sigma^2}\bigr), \qquad L_k(\theta) \approx \frac{1}{\sqrt{1 + w_k}} \exp\Bigl(\frac{k^2\sigma^2}{2} - \frac{w_k^2 + 2w_k}{2\sigma^2}\Bigr)`,
    symbols: {
      "\\mu, \\sigma": "the term’s log mean and log spread",
      W: "Lambert’s function: W(y) is the w for which w·exp(w) = y",
      w_k: "how far the tilt lowers the logarithm at the integrand’s peak",
    },
  },
  {
    text: "The other closed form shares the peak of k = 0, and amounts to calling the tilted term lognormal.",
    tex: tex`\log X \approx \mathcal N\Bigl(-w_0,\; \frac{\sigma^2}{1 + w_0}\Bigr)`,
    symbols: {
      "\\mathcal N": "the normal distribution, with its mean and variance",
    },
  },
  {
    text: "The gamma approximation, whose mean and variance the normal one takes.",
    tex: tex`X \approx \text{Gamma}\bigl(\text{shape } w_0/\sigma^2,\ \text{rate } \theta\bigr)`,
  },
  {
    text: "The samplers propose Z from the untilted law, from that gamma law, or from the lognormal with μ lowered by w₀. With u = w₀ + log Z, they accept it with these probabilities.",
    tex: tex`e^{-\theta Z}, \qquad e^{-u^2/2\sigma^2}, \qquad e^{-w_0 (e^u - 1 - u)/\sigma^2}`,
    symbols: {
      Z: "the proposed draw",
      u: "how far its logarithm lies from the peak",
    },
  },
  {
    text: "This tilt gives a mean close to x. Newton’s method goes on from it to the saddlepoint θ(x).",
    tex: tex`\tilde\theta(x) = \frac{\gamma e^\gamma}{\sigma^2}, \qquad \gamma = \frac{-1 - \log x + \sqrt{(1 - \log x)^2 + 2\sigma^2}}{2}`,
    symbols: {
      "\\tilde\\theta(x)": "the closed form for the tilt that gives the term the mean x",
      "\\gamma": "the w₀ of that tilt",
    },
  },
];
