// The examples of the expansions paper. The references are those of the authors' notebook, which
// gave the printed errors; some captions in the paper have others.

import type { Model } from "../../state/model.ts";
import type { Preset } from "../../state/preset.ts";
import { figures, settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { EstimatorName } from "./estimators.ts";

const GROUP = "The expansions paper";

const AS_IN_THE_PAPER = { draws: false, otherEstimators: true };

interface PaperTest {
  title: string;
  model: Model;
  hermite: [order: number, mu: number, sigma: number];
  laguerre: [order: number, shape: number, scale: number, theta: number];
}

const TESTS: PaperTest[] = [
  {
    title: "two terms, ρ = −0.2",
    model: { n: 2, mu: 0, sigma: [Math.SQRT1_2, 1], rho: -0.2 },
    hermite: [20, 0.8827003621, 0.714177849],
    laguerre: [16, 2.433, 0.505, 1],
  },
  {
    title: "two terms, ρ = 0.5",
    model: { n: 2, mu: [-0.5, 0.5], sigma: 1, rho: 0.5 },
    hermite: [32, 0.9068562831, 0.897255951],
    laguerre: [16, 2.349, 0.505, 1],
  },
  {
    title: "three terms",
    model: { n: 3, mu: 0, sigma: 1, rho: 0.25 },
    hermite: [7, 1.323540014, 0.7375947873],
    laguerre: [25, 3.369, 0.505, 1],
  },
  {
    title: "four terms",
    model: { n: 4, mu: 0, sigma: 1, rho: 0.1 },
    hermite: [18, 1.691675881, 0.714177849],
    laguerre: [18, 4.699, 0.505, 1],
  },
  {
    title: "ten independent terms",
    model: { n: 10, mu: 0, sigma: Math.sqrt(0.1), rho: 0 },
    hermite: [18, 2.3473573, 0.2258428657],
    laguerre: [35, 12.207, 0.2525, 2],
  },
  {
    title: "a Clayton copula",
    model: { n: 3, mu: 0, sigma: 1, copula: { family: "clayton", theta: 10 } },
    hermite: [20, 1.120801955, 1.003032991],
    laguerre: [20, 2.118, 0.555, 1],
  },
];

/** The L² errors as the paper prints them, by preset. It has none for Test 5. */
export const PRINTED_ERRORS: Record<string, Partial<Record<EstimatorName, number>>> = {
  "test-1": {
    fentonWilkinson: 8.01e-2,
    logSkewNormal: 4.0e-2,
    conditionalMc: 1.56e-3,
    hermite: 1.94e-3,
    laguerre: 2.28e-3,
  },
  "test-2": {
    fentonWilkinson: 1.02e-2,
    logSkewNormal: 3.49e-3,
    conditionalMc: 1.78e-3,
    hermite: 7.86e-4,
    laguerre: 7.24e-4,
  },
  "test-3": {
    fentonWilkinson: 9.48e-3,
    logSkewNormal: 3.71e-3,
    conditionalMc: 1.6e-3,
    hermite: 1.18e-3,
    laguerre: 3.53e-4,
  },
  "test-4": {
    fentonWilkinson: 1.82e-2,
    logSkewNormal: 6.6e-3,
    conditionalMc: 1.9e-3,
    hermite: 1.8e-3,
    laguerre: 1.77e-4,
  },
  "test-6": { hermite: 2.45e-3, laguerre: 2.04e-3 },
};

function testPreset({ title, model, hermite, laguerre }: PaperTest, index: number): Preset {
  const [hermiteOrder, mu, sigma] = hermite;
  const [laguerreOrder, shape, scale, theta] = laguerre;
  const pinned = {
    hermiteOrder,
    hermiteReference: { mu, sigma },
    laguerreOrder,
    laguerreReference: { shape, scale },
    theta,
  };
  return {
    id: `test-${index + 1}`,
    title: `Test ${index + 1}: ${title}`,
    group: GROUP,
    views: ["compare", "convergence"],
    build: (state) => compare.set(settings.set({ ...state, model }, pinned), AS_IN_THE_PAPER),
  };
}

const figure1: Preset = {
  id: "figure-1.1",
  title: "Figure 1.1: raising K",
  group: GROUP,
  story:
    "Press play beside the Hermite order, and watch a normal reference that is too wide close in on the exact density.",
  views: ["compare", "convergence"],
  build(state) {
    const model = { n: 3, mu: 0, sigma: Math.sqrt(0.1), rho: -0.1 };
    const pinned = settings.set(
      { ...state, model },
      { hermiteOrder: 4, hermiteReference: { mu: 1.13, sigma: 0.23 } },
    );
    const hidden = ["compare.fenton-wilkinson", "compare.laguerre"];
    return compare.set(figures.set(pinned, { hidden }), { draws: false });
  },
};

export const presets: Preset[] = [figure1, ...TESTS.map(testPreset)];
