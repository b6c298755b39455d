import { builtIn } from "./built-in.ts";

const tex = String.raw;

export const wrongLimit = builtIn("wrong-limit", {
  v: 3,
  title: "Why the obvious reference fails",
  summary: "A lognormal reference converges nicely, and to the wrong density.",
  steps: [
    {
      text: "A sum of lognormals looks lognormal, so why not take a lognormal reference, with polynomials in x itself? Try it on the easiest target there is: another lognormal, a little wider.",
      parts: ["wrong-limit"],
      sliders: ["K"],
      state: {
        view: "reference",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        reference: { order: 0, epsilon: 0 },
      },
    },
    {
      text: "With three polynomials, the first three moments agree with the target’s exactly. Yet the shaded gap is still there, and the curve is no nearer to the target’s peak.",
      tex: tex`\int x^k \hat f(x)\, dx = \operatorname{E} X^k, \quad k \le K`,
      parts: ["wrong-limit"],
      sliders: ["K"],
      state: {
        view: "reference",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        reference: { order: 3, epsilon: 0 },
      },
    },
    {
      text: "Moments are all that polynomials can see, and a lognormal is not fixed by its moments. Heyde’s ripple changes the density beyond recognition, and moves none of them.",
      tex: tex`f_\nu(x)\,\Bigl(1 + \varepsilon \sin \frac{2\pi (\log x - \mu)}{\sigma^2}\Bigr)`,
      parts: ["heyde"],
      sliders: ["epsilon"],
      state: {
        view: "reference",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        reference: { order: 3, epsilon: 0.8 },
      },
    },
    {
      text: "Now match forty moments in place of three. How much of the gap between the expansion and its target closes?",
      question: { choices: ["Nearly all of it", "About half", "Next to none"], right: 2 },
      parts: ["wrong-limit"],
      sliders: [],
    },
    {
      text: "Next to none. The expansion in x has converged, to another density with the same moments. Beside it, the same reference with polynomials in log x has closed the gap. Press play to race them.",
      isAnswer: true,
      parts: ["two-expansions"],
      sliders: ["K"],
      state: {
        view: "reference",
        model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
        reference: { order: 40, epsilon: 0.8 },
      },
    },
  ],
});
