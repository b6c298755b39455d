import { PENS } from "../ui/pens.ts";
import { builtIn, hiding } from "./built-in.ts";

const tex = String.raw;

const withDraws = (tails: object) => ({
  view: "tails",
  model: { n: 4, mu: 0, sigma: 1, rho: 0 },
  tails,
});

const plainOnly = (rarity: number) => ({
  ...withDraws({ rarity, theta: 0 }),
  figures: hiding("rare-draws", PENS.importanceSampling),
});

export const rareEvent = builtIn("rare-event", {
  v: 3,
  title: "Tilting makes a rare event common",
  summary: "Draw from the wrong distribution on purpose, and correct for it with weights.",
  steps: [
    {
      text: "How often is the sum below the threshold? Draw it 600 times, and count. About one draw in ten falls there, so counting works. Now drag the threshold to the left.",
      parts: ["rare-draws"],
      sliders: ["rarity"],
      state: plainOnly(1),
    },
    {
      text: "This event happens about once in a million draws. The pile is far from the threshold, and no draw crosses it. All that counting can say is 0.",
      parts: ["rare-draws"],
      sliders: ["rarity"],
      state: plainOnly(6),
    },
    {
      text: "So draw from a tilted density, which favours small sums. Raise θ, and the pile moves left. When it straddles the threshold, about half the draws count.",
      tex: tex`f_\theta(x) = e^{-\theta x} f(x) / L(\theta)`,
      parts: ["rare-draws"],
      sliders: ["draws-theta"],
      state: withDraws({ theta: 2 }),
    },
    {
      text: "Each draw gets a weight that undoes the tilt, shown by the area of its dot. Press play: the average of the weights soon settles near the exact value. That is importance sampling.",
      tex: tex`w = L(\theta)\, e^{\theta S}`,
      parts: ["rare-draws", "rare-estimates"],
      sliders: ["draws"],
      state: withDraws({}),
    },
    {
      text: "Nearly half of these draws are still wasted. At θ = 100, all of them would count. What becomes of the estimate?",
      question: { choices: ["It gets better", "It hardly changes", "It is far too low"], right: 2 },
      parts: ["rare-draws"],
      sliders: [],
    },
    {
      text: "It is far too low. Most of the probability lies just below the threshold, and these draws never go there: all of them have tiny weights. The best tilt centres the pile on the threshold.",
      isAnswer: true,
      parts: ["rare-draws", "rare-estimates"],
      sliders: ["draws-theta"],
      state: withDraws({ theta: 100 }),
    },
  ],
});
