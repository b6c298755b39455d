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
      text: "The second effect shows best on a wider term, and a logarithmic scale. Untilted, the right tail flattens out. Tilted, it falls in a nearly straight line, and stays under the tail of a gamma density. The Laguerre expansion relies on that.",
      parts: ["tilted-density"],
      sliders: ["theta"],
      state: {
        view: "tilting",
        model: { n: 1, mu: 0, sigma: 1, rho: 0 },
        figures: {
          hidden: ["tilted-density.draws", "tilted-density.lognormal", "tilted-density.normal"],
          zoom: [{ axis: "tilted-density.x.linear", from: 0, to: 12 }],
        },
        tilting: { picture: "term", theta: 1, logDensity: true },
      },
    },
    {
      text: "Back to the narrow term, whose mean is about 1. At θ = 100 the tilted mean is 0.23. Where will ten times that tilt put it?",
      question: { choices: ["Near 0.05", "Near 0.023", "Near 0.002"], right: 0 },
      parts: ["tilted-density"],
      sliders: [],
      state: {
        view: "tilting",
        model: { n: 1, mu: 0, sigma: 0.25, rho: 0 },
        figures: {
          hidden: ["tilted-density.draws", "tilted-density.lognormal", "tilted-density.normal"],
        },
        tilting: { picture: "term", theta: 100 },
      },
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
