import { builtIn } from "./built-in.ts";

const tex = String.raw;

export const tilt = builtIn("tilt", {
  v: 3,
  title: "What tilting does",
  summary: "One exponential factor tames the right tail, and makes small values typical.",
  steps: [
    {
      text: "To tilt a density, weigh each x by a falling exponential, and rescale to mass 1. The scale is the Laplace transform L(θ). A weak tilt leaves the term much as it was.",
      tex: tex`f_\theta(x) = \frac{e^{-\theta x} f(x)}{L(\theta)}`,
      parts: ["tilted-density"],
      sliders: ["theta"],
      state: {
        view: "tilting",
        model: { n: 1, mu: 0, sigma: 0.25, rho: 0 },
        figures: {
          hidden: [
            "tilted-density.draws",
            "tilted-density.lognormal",
            "tilted-density.gamma",
            "tilted-density.normal",
          ],
        },
        tilting: { picture: "term", theta: 1 },
      },
    },
    {
      text: "A stronger tilt pushes the mass to the left. Values that were rare are now typical, and nothing is lost: multiply the factor back in, and the original density returns.",
      tex: tex`f(x) = L(\theta)\, e^{\theta x} f_\theta(x)`,
      parts: ["tilted-density"],
      sliders: ["theta"],
      state: {
        view: "tilting",
        model: { n: 1, mu: 0, sigma: 0.25, rho: 0 },
        figures: {
          hidden: [
            "tilted-density.draws",
            "tilted-density.lognormal",
            "tilted-density.gamma",
            "tilted-density.normal",
          ],
        },
        tilting: { picture: "term", theta: 25 },
      },
    },
    {
      text: "On a logarithmic scale you can see the second effect. The heavy right tail has become an exponential one, which stays under that of a gamma density. The Laguerre expansion relies on that.",
      parts: ["tilted-density"],
      sliders: ["theta"],
      state: {
        view: "tilting",
        model: { n: 1, mu: 0, sigma: 0.25, rho: 0 },
        figures: {
          hidden: ["tilted-density.draws", "tilted-density.lognormal", "tilted-density.normal"],
        },
        tilting: { picture: "term", theta: 100, logDensity: true },
      },
    },
    {
      text: "At θ = 100 the tilted mean is 0.23. Where will ten times the tilt put it?",
      question: { choices: ["Near 0.05", "Near 0.023", "Near 0.002"], right: 0 },
      parts: ["tilted-density"],
      sliders: [],
    },
    {
      text: "Near 0.05: ten times the tilt gains only a factor of five. A lognormal’s left tail is so thin that it resists being pushed towards zero. The centre follows Lambert’s W, which grows like a logarithm.",
      tex: tex`\operatorname{E}_\theta X \approx \frac{W(\theta\sigma^2)}{\theta\sigma^2}`,
      isAnswer: true,
      parts: ["tilted-density"],
      sliders: ["theta"],
      state: {
        view: "tilting",
        model: { n: 1, mu: 0, sigma: 0.25, rho: 0 },
        figures: {
          hidden: ["tilted-density.draws", "tilted-density.lognormal", "tilted-density.normal"],
        },
        tilting: { picture: "term", theta: 1000 },
      },
    },
  ],
});
