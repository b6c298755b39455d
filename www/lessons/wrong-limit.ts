import { reference } from "../state/slices/reference.ts";
import type { Lesson } from "./lesson.ts";

const tex = String.raw;

export const wrongLimit: Lesson = {
  id: "wrong-limit",
  title: "Why the obvious reference fails",
  summary: "A lognormal reference converges nicely, and to the wrong density.",
  steps: [
    {
      text: "A sum of lognormals looks lognormal, so why not take a lognormal reference, with polynomials in x itself? Try it on the easiest target there is: another lognormal, a little wider.",
      parts: ["wrong-limit"],
      sliders: ["K"],
      change: (state) => reference.set({ ...state, view: "reference" }, { order: 0, epsilon: 0 }),
    },
    {
      text: "With three polynomials, the first three moments agree with the target’s exactly. Yet the shaded gap is still there, and the curve is no nearer to the target’s peak.",
      tex: tex`\int x^k \hat f(x)\, dx = \operatorname{E} X^k, \quad k \le K`,
      parts: ["wrong-limit"],
      sliders: ["K"],
      change: (state) => reference.set(state, { order: 3 }),
    },
    {
      text: "Moments are all that polynomials can see, and a lognormal is not fixed by its moments. Heyde’s ripple changes the density beyond recognition, and moves none of them.",
      tex: tex`f_\nu(x)\,\Bigl(1 + \varepsilon \sin \frac{2\pi (\log x - \mu)}{\sigma^2}\Bigr)`,
      parts: ["heyde"],
      sliders: ["epsilon"],
      change: (state) => reference.set(state, { epsilon: 0.8 }),
    },
  ],
  question: {
    text: "Now match forty moments in place of three. How much of the gap between the expansion and its target closes?",
    parts: ["wrong-limit"],
    sliders: [],
    choices: ["Nearly all of it", "About half", "Next to none"],
    right: 2,
  },
  answer: {
    text: "Next to none. The expansion in x has converged, to another density with the same moments. Beside it, the same reference with polynomials in log x has closed the gap. Press play to race them.",
    parts: ["two-expansions"],
    sliders: ["K"],
    change: (state) => reference.set(state, { order: 40 }),
  },
};
