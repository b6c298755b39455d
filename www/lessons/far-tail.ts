import { PENS } from "../ui/pens.ts";
import { builtIn, showing } from "./built-in.ts";

const tex = String.raw;

export const farTail = builtIn("far-tail", {
  v: 3,
  title: "Reaching a probability of 10⁻³⁰",
  summary: "No simulation will ever see such an event, yet it can be measured to a few digits.",
  steps: [
    {
      text: "Sixteen assets are worth about 16 together. The chance that they fall to 14.4 is about one in six thousand. Plain simulation can find that: draw a few million times, and count.",
      parts: ["left-tail"],
      sliders: ["depth"],
      state: {
        view: "tails",
        model: { n: 16, mu: 0, sigma: 0.125, rho: 0 },
        figures: showing("left-tail"),
        tails: { picture: "curves", depth: 4, estimator: "tilting", rows: [14.4] },
      },
    },
    {
      text: "A fall to 11.2 has a chance of about 2 in 10³¹. At a billion draws a second, you would wait ten thousand times the age of the universe to see it once.",
      parts: ["left-tail"],
      sliders: ["depth"],
      state: {
        view: "tails",
        model: { n: 16, mu: 0, sigma: 0.125, rho: 0 },
        figures: showing("left-tail"),
        tails: { picture: "curves", depth: 32, estimator: "tilting", rows: [11.2, 12.8, 14.4] },
      },
    },
    {
      text: "So tilt every term until the sum’s mean is the value x that you ask about. Small sums are then typical. Draw them, and divide each one’s count by how much likelier the tilt made it. That is importance sampling.",
      tex: tex`P(S \le x) = L(\theta)^n \operatorname{E}_\theta\bigl[e^{\theta S};\ S \le x\bigr]`,
      parts: ["left-tail", "left-tail-error"],
      sliders: ["samples"],
      state: {
        view: "tails",
        model: { n: 16, mu: 0, sigma: 0.125, rho: 0 },
        figures: showing("left-tail", PENS.importanceSampling),
        tails: { picture: "curves", depth: 32, estimator: "tilting", rows: [11.2, 12.8, 14.4] },
      },
    },
    {
      text: "Or draw nothing at all. Near its own mean the tilted sum is almost normal, so that average has a closed form: the saddlepoint approximation. Its relative error stays small however far out you go.",
      parts: ["left-tail", "left-tail-error"],
      sliders: ["depth"],
      state: {
        view: "tails",
        model: { n: 16, mu: 0, sigma: 0.125, rho: 0 },
        figures: showing(
          "left-tail",
          PENS.saddlepoint1,
          PENS.saddlepoint2,
          PENS.importanceSampling,
        ),
        tails: { picture: "curves", depth: 32, estimator: "tilting", rows: [11.2, 12.8, 14.4] },
      },
    },
    {
      text: "At 12.8 the probability is about 10⁻¹³, and at 11.2 about 10⁻³¹. What is it one more such step down, at 9.6?",
      question: { choices: ["About 10⁻⁴⁰", "About 10⁻⁴⁹", "About 10⁻⁶¹"], right: 2 },
      parts: ["left-tail"],
      sliders: [],
    },
    {
      text: "About 10⁻⁶¹. The left tail falls ever faster, because all sixteen terms must be small at once, and each pays for the square of its logarithm.",
      tex: tex`\log P(S \le x) \approx -\frac{n \log^2 (x/n)}{2\sigma^2}`,
      isAnswer: true,
      parts: ["left-tail"],
      sliders: ["depth"],
      state: {
        view: "tails",
        model: { n: 16, mu: 0, sigma: 0.125, rho: 0 },
        figures: showing(
          "left-tail",
          PENS.saddlepoint1,
          PENS.saddlepoint2,
          PENS.importanceSampling,
        ),
        tails: {
          picture: "curves",
          depth: 64,
          estimator: "tilting",
          rows: [9.6, 11.2, 12.8, 14.4],
        },
      },
    },
  ],
});
