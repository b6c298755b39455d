// The tables of tail values in the left-tail paper and its preprint. Their x is the sum over n.

import type { Preset } from "../../state/preset.ts";
import { figures } from "../../state/settings.ts";
import { type TailSettings, tails } from "../../state/slices/tails.ts";
import { PAPER, PREPRINT } from "../tilting/presets.ts";

interface Portfolio {
  n: number;
  sigma: number;
  /** Values of the sum. */
  rows: number[];
  depth: number;
}

const WHOLE_SUM = "The paper’s x is the sum over n; here x is the sum.";
const SECOND_ORDER = "Its second-order column is high by up to 0.05%.";
const FIRST_ORDER =
  "Its saddlepoint column is our first order, with a simulated Laplace transform.";

const SIXTEEN = {
  n: 16,
  sigma: 0.125,
  depth: 32,
  rows: [11.2, 12.8, 13.6, 14.4, 14.56, 14.72, 14.88, 15.04, 15.2, 15.68],
};
const FAR_OUT = {
  n: 4,
  sigma: 0.25,
  depth: 195,
  rows: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
};
const FOUR = { n: 4, sigma: 0.25, depth: 5, rows: [2.6, 2.8, 3, 3.2, 3.4, 3.6] };
const SIXTY_FOUR = {
  n: 64,
  sigma: 0.25,
  depth: 6,
  rows: [57.6, 58.24, 58.88, 59.52, 60.8, 62.08, 63.36],
};

/** The preprint's Tables 5 to 9 give their probabilities, and 10 to 14 their densities. */
const PORTFOLIOS: Portfolio[] = [
  FOUR,
  { n: 64, sigma: 0.25, depth: 5, rows: [59, 59.75, 60.5, 61.25, 62, 62.75] },
  { n: 256, sigma: 0.25, depth: 5, rows: [249, 251, 252, 253, 254, 256] },
  { n: 64, sigma: 0.125, depth: 5, rows: [60.8, 61.2, 61.6, 62, 62.4, 62.8] },
  { n: 64, sigma: 0.072, depth: 5, rows: [62.1, 62.3, 62.5, 62.7, 62.9, 63.1] },
];

/** Curves that the paper does not discuss start switched off. */
const HIDDEN = ["left-tail", "right-tail"].flatMap((tail) => [
  `${tail}.hermite`,
  `${tail}.laguerre`,
]);

function table(
  group: string,
  number: number,
  { n, sigma, rows, depth }: Portfolio,
  { quantity = "probability", estimator = "tilting" }: Partial<TailSettings>,
  remark = "",
): Preset {
  return {
    id: `${group === PAPER ? "left-tail" : "preprint"}-table-${number}`,
    title: `Table ${number}: ${quantity}, n = ${n}, σ = ${sigma}`,
    group,
    story: `${WHOLE_SUM} ${remark}`.trim(),
    views: ["tails"],
    build(state) {
      const built = { ...state, model: { n, mu: 0, sigma, rho: 0 } };
      return figures.set(
        tails.set(built, { picture: "curves", rows, depth, quantity, estimator }),
        {
          hidden: HIDDEN,
        },
      );
    },
  };
}

const density = { quantity: "density" } as const;
const simulated = { estimator: "simulated-laplace" } as const;
const SLOW_ASYMPTOTE = "The asymptote is still several times too large at 1e-190.";

export const presets: Preset[] = [
  table(PAPER, 2, SIXTEEN, {}, SECOND_ORDER),
  table(PAPER, 3, SIXTEEN, density),
  table(PAPER, 4, FAR_OUT, {}, SLOW_ASYMPTOTE),
  { ...table(PAPER, 4, FAR_OUT, density, SLOW_ASYMPTOTE), id: "left-tail-table-4-density" },
  table(PREPRINT, 2, FOUR, {}, `${SECOND_ORDER} Simulate by Algorithm 4.4 for its last column.`),
  table(PREPRINT, 3, SIXTY_FOUR, {}, SECOND_ORDER),
  ...PORTFOLIOS.map((portfolio, index) =>
    table(PREPRINT, 5 + index, portfolio, simulated, FIRST_ORDER),
  ),
  ...PORTFOLIOS.map((portfolio, index) =>
    table(PREPRINT, 10 + index, portfolio, { ...simulated, ...density }, FIRST_ORDER),
  ),
];
