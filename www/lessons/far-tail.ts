import { changeModel } from "../controls/model-edits.ts";
import { tails } from "../state/slices/tails.ts";
import type { State } from "../state/state.ts";
import { PENS, type Pen } from "../ui/pens.ts";
import { type Lesson, showOnly } from "./lesson.ts";

const tex = String.raw;

const withCurves = (state: State, ...pens: Pen[]) => showOnly(state, "left-tail", ...pens);

export const farTail: Lesson = {
  id: "far-tail",
  title: "Reaching a probability of 10⁻³⁰",
  summary: "No simulation will ever see such an event, yet it can be measured to a few digits.",
  steps: [
    {
      text: "Sixteen assets are worth about 16 together. The chance that they fall to 14.4 is about one in six thousand. Plain simulation can find that: draw a few million times, and count.",
      parts: ["left-tail"],
      sliders: ["depth"],
      change(state) {
        const portfolio = changeModel(state, { n: 16, sigma: 0.125, rho: 0 });
        const asked = tails.set(portfolio, { depth: 4, rows: [14.4], estimator: "tilting" });
        return withCurves({ ...asked, view: "tails" });
      },
    },
    {
      text: "A fall to 11.2 has a chance of about 2 in 10³¹. At a billion draws a second, you would wait ten thousand times the age of the universe to see it once.",
      parts: ["left-tail"],
      sliders: ["depth"],
      change: (state) => tails.set(state, { depth: 32, rows: [11.2, 12.8, 14.4] }),
    },
    {
      text: "So tilt every term until the sum’s mean is the value x that you ask about. Small sums are then typical. Draw them, and divide each one’s count by how much likelier the tilt made it. That is importance sampling.",
      tex: tex`P(S \le x) = L(\theta)^n \operatorname{E}_\theta\bigl[e^{\theta S};\ S \le x\bigr]`,
      parts: ["left-tail", "left-tail-error"],
      sliders: ["samples"],
      change: (state) => withCurves(state, PENS.importanceSampling),
    },
    {
      text: "Or draw nothing at all. Near its own mean the tilted sum is almost normal, so that average has a closed form: the saddlepoint approximation. Its relative error stays small however far out you go.",
      parts: ["left-tail", "left-tail-error"],
      sliders: ["depth"],
      change: (state) =>
        withCurves(state, PENS.importanceSampling, PENS.saddlepoint1, PENS.saddlepoint2),
    },
  ],
  question: {
    text: "At 12.8 the probability is about 10⁻¹³, and at 11.2 about 10⁻³¹. What is it one more such step down, at 9.6?",
    parts: ["left-tail"],
    sliders: [],
    choices: ["About 10⁻⁴⁰", "About 10⁻⁴⁹", "About 10⁻⁶¹"],
    right: 2,
  },
  answer: {
    text: "About 10⁻⁶¹. The left tail falls ever faster, because all sixteen terms must be small at once, and each pays for the square of its logarithm.",
    tex: tex`\log P(S \le x) \approx -\frac{n \log^2 (x/n)}{2\sigma^2}`,
    parts: ["left-tail"],
    sliders: ["depth"],
    change: (state) => tails.set(state, { depth: 64, rows: [9.6, 11.2, 12.8, 14.4] }),
  },
};
