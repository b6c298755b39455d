import type { Preset } from "../../state/preset.ts";
import { reference } from "../../state/slices/reference.ts";

export const presets: Preset[] = [
  {
    id: "figure-1.2",
    title: "Figure 1.2: the wrong limit",
    group: "The expansions paper",
    story:
      "Press play beside the order. By K = 4 the expansion has all but stopped moving, and it is not the target.",
    views: ["reference"],
    build: (state) => reference.set(state, { order: 10 }),
  },
];
