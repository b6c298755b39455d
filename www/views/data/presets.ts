import type { Preset } from "../../state/preset.ts";
import { data } from "../../state/slices/data.ts";

export const presets: Preset[] = [
  {
    id: "test-6-data",
    title: "Test 6, from its draws alone",
    group: "The expansions paper",
    story:
      "As in the paper, the expansions see only 100,000 draws of three terms joined by a Clayton copula, and nothing of the model.",
    views: ["data"],
    build(state) {
      const copula = { family: "clayton", theta: 10 } as const;
      return data.set({ ...state, model: { n: 3, mu: 0, sigma: 1, copula } }, { draws: 100_000 });
    },
  },
];
