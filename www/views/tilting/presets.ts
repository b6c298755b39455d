// The figures of the left-tail paper and its preprint, and their tables about one tilted term.

import type { Preset } from "../../state/preset.ts";
import { figures } from "../../state/settings.ts";
import { type TiltingSettings, tilting } from "../../state/slices/tilting.ts";

export const PAPER = "The left-tail paper";
export const PREPRINT = "The left-tail preprint";

interface Inputs extends Omit<Preset, "views" | "build"> {
  n?: number;
  sigma: number;
  settings: Partial<TiltingSettings>;
  hidden?: string[];
}

function preset({ n = 1, sigma, settings, hidden = [], ...named }: Inputs): Preset {
  return {
    ...named,
    views: ["tilting"],
    build: (state) =>
      figures.set(
        tilting.set(
          { ...state, model: { n, mu: 0, sigma, rho: 0 } },
          { ...settings, picture: "term" },
        ),
        {
          hidden,
        },
      ),
  };
}

const threeTilts = { theta: 25, otherThetas: [10, 100] };
const densities = (...pens: string[]) => pens.map((pen) => `tilted-density.${pen}`);
const SADDLEPOINTS =
  "The closed form θ̃ gives a mean within 1% of the one asked for. Newton’s method finishes the job.";

export const presets: Preset[] = [
  {
    id: "left-tail-figure-1",
    title: "Figure 1: three tilts",
    group: PAPER,
    story: "From right to left, θ is 10, 25 and 100. Even the last leaves the term far from zero.",
    sigma: 0.25,
    settings: { ...threeTilts, logDensity: true },
    hidden: densities("normal", "reference"),
  },
  {
    id: "left-tail-figure-2",
    title: "Figure 2: acceptance rates",
    group: PAPER,
    story:
      "From left to right, the gamma sampler’s curves have σ = 0.2, 0.1 and 0.05. Between them and the naive " +
      "sampler lie tilts that both serve badly. Switch on the shifted lognormal to see it fill the gap.",
    sigma: 0.1,
    settings: { theta: 5, otherSigmas: [0.05, 0.2] },
    hidden: ["acceptance.lognormal"],
  },
  {
    id: "left-tail-table-1",
    title: "Table 1: saddlepoints, σ = 0.125",
    group: PAPER,
    story: SADDLEPOINTS,
    sigma: 0.125,
    settings: { theta: 33, means: [1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1] },
  },
  {
    id: "preprint-figure-1",
    title: "Figure 1: three tilts",
    group: PREPRINT,
    story: "From right to left: no tilt, then θ = 10, 25 and 100.",
    sigma: 0.25,
    settings: threeTilts,
    hidden: densities("normal", "gamma", "draws"),
  },
  {
    id: "preprint-table-1",
    title: "Table 1: saddlepoints, σ = 0.25",
    group: PREPRINT,
    story: SADDLEPOINTS,
    sigma: 0.25,
    settings: { theta: 23, means: [1, 0.9, 0.8, 0.7, 0.5, 0.3, 0.1] },
  },
  {
    id: "preprint-table-4",
    title: "Table 4: powers of the transform",
    group: PREPRINT,
    story:
      "Raising an estimate to the power 256 multiplies its error by 256. A control variate wins most of that back.",
    n: 256,
    sigma: 0.25,
    settings: {
      theta: 0.9705,
      table: "powers" as const,
      means: [249, 250, 251, 252, 253, 254, 255, 256].map((sum) => sum / 256),
    },
  },
].map(preset);
