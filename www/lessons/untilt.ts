import { builtIn } from "./built-in.ts";

const tex = String.raw;

export const untilt = builtIn("untilt", {
  v: 3,
  title: "Tilt, fit, untilt",
  summary: "A tail that is too heavy for polynomials can be put aside, and brought back.",
  steps: [
    {
      text: "Polynomials in x cannot correct a gamma density into this sum, whose right tail is too heavy. So tilt it first: the falling factor leaves a tail that falls exponentially.",
      tex: tex`f_\theta(x) \propto e^{-\theta x} f(x)`,
      parts: ["tilt"],
      sliders: ["theta"],
      state: {
        view: "tilting",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        settings: { laguerreOrder: 0, theta: 0.6, automatic: "paper" },
      },
    },
    {
      text: "The tilted density is within reach. Start from a gamma density with its mean, and correct that with Laguerre polynomials. Press play to watch the gap close.",
      tex: tex`f_\theta \approx f_\nu \cdot (1 + a_1 Q_1 + \dots + a_K Q_K)`,
      parts: ["tilted-fit"],
      sliders: ["laguerre-K"],
      state: {
        view: "tilting",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        settings: { laguerreOrder: 3, theta: 0.6, automatic: "paper" },
      },
    },
    {
      text: "Now multiply the factor back in. The tail returns, and the fit of the tilted density becomes a fit of the sum.",
      tex: tex`\hat f(x) = L(\theta)\, e^{\theta x} \hat f_\theta(x)`,
      parts: ["untilt"],
      sliders: ["laguerre-K"],
      state: {
        view: "tilting",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        settings: { laguerreOrder: 8, theta: 0.6, automatic: "paper" },
      },
    },
    {
      text: "A stronger tilt makes the tail lighter still. At the same K, what does θ = 3 in place of 0.6 do to the fit of the sum?",
      question: {
        choices: ["It improves everywhere", "It hardly changes", "It loses the right tail"],
        right: 2,
      },
      parts: ["untilt"],
      sliders: [],
    },
    {
      text: "It loses the right tail. The tilted density is fitted well, but has next to no mass out there, so the polynomials never see it. The best θ lies between too weak and too strong.",
      isAnswer: true,
      parts: ["tilted-fit", "untilt"],
      sliders: ["theta", "laguerre-K"],
      state: {
        view: "tilting",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        settings: { laguerreOrder: 8, theta: 3, automatic: "paper" },
      },
    },
  ],
});
