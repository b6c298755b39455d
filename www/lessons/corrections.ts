import { builtIn } from "./built-in.ts";

const tex = String.raw;

const onThePicture = { view: "convergence", model: { n: 4, mu: 0, sigma: 1, rho: 0.1 } };

/** The Hermite expansion up to K = 2, with a₂ moved off its true value. */
const movedBy = (by: number) => ({
  ...onThePicture,
  settings: { hermiteOrder: 2 },
  convergence: { moved: { degree: 2, by } },
});

export const corrections = builtIn("corrections", {
  v: 3,
  title: "An expansion is a sum of corrections",
  summary: "Each correction has one best size, which does not depend on the others.",
  steps: [
    {
      text: "A correction has a fixed shape: its polynomial, times the reference. Only its size is free. Here the coefficient a₂ is about half of what it should be. Move it until the correction covers what is missing.",
      parts: ["term-effect"],
      sliders: ["coefficient"],
      state: movedBy(0.07),
    },
    {
      text: "You need not search: the best size is the average of the polynomial. Drag its bar up or down, and the gap opens again.",
      tex: tex`a_2 = \operatorname{E} Q_2(\log S)`,
      parts: ["term-sum", "term-coefficients"],
      sliders: ["coefficient"],
      state: { ...onThePicture, settings: { hermiteOrder: 2 } },
    },
    {
      text: "Raise K, and no bar that is already there changes. The polynomials are orthogonal under the reference: no correction can do another’s work, or undo it.",
      tex: tex`\int Q_j Q_k f_\nu = 0 \quad \text{for } j \ne k`,
      parts: ["term-correction", "term-coefficients"],
      sliders: ["hermite-K"],
      state: { ...onThePicture, settings: { hermiteOrder: 4 } },
    },
    {
      text: "Another reference has other polynomials. For a gamma density they are Laguerre’s, and they correct it towards the tilted sum. Everything else is the same.",
      parts: ["term-polynomial", "term-correction"],
      sliders: ["laguerre-K"],
      state: {
        ...onThePicture,
        settings: { laguerreOrder: 3 },
        convergence: { family: "laguerre" },
      },
    },
    {
      text: "Back to Hermite’s a₂. It is now 0.05 too high, which adds 0.0025 to the weighted squared error. What does it add if it is 0.1 too low?",
      question: { choices: ["It takes 0.005 away", "It adds 0.005", "It adds 0.01"], right: 2 },
      parts: ["term-sum", "term-coefficients"],
      sliders: [],
      state: movedBy(0.05),
    },
    {
      text: "It adds 0.01: the square of the change, in either direction. So the true coefficient sits at the bottom of a parabola, and any other value fits worse.",
      isAnswer: true,
      parts: ["term-sum", "term-coefficients"],
      sliders: ["coefficient"],
      state: movedBy(-0.1),
    },
  ],
});
