// The time of each route, in units of what QuantLib needs for one point of Test 4.

import { LognormalSum, type Model } from "../www/lib/index.ts";
import { grid, median, rounded, table, times } from "./measure.ts";
import { runPeer } from "./peers.ts";
import { questionsTable } from "./questions.ts";

const POINTS = 400;
const REPEATS = 5;
/** Work that takes longer is timed once. */
const LONG_MS = 2000;

export interface Case {
  name: string;
  model(): Model;
}

const list = (n: number, entry: (i: number) => number) =>
  Array.from({ length: n }, (_, i) => entry(i));
const matrix = (n: number, entry: (i: number, j: number) => number) =>
  Array.from({ length: n }, (_, i) => list(n, (j) => entry(i, j)));

const equal = (n: number, shareOfLowest: number): Case => ({
  name: `${n.toLocaleString("en")} equal terms, σ = 1, ρ at ${100 * shareOfLowest}% of its lowest`,
  model: () => ({ n, mu: 0, sigma: 1, rho: -shareOfLowest / (n - 1) }),
});

const unequal = (n: number, rho: number): Case => ({
  name: `${n} terms with σ from 0.3 to 1.5, ρ = ${rho}`,
  model: () => ({ mu: 0, sigma: list(n, (i) => 0.3 + (1.2 * i) / (n - 1)), rho }),
});

const chain = (n: number, sigma: number, rho: number): Case => ({
  name: `A chain of ${n.toLocaleString("en")} terms, σ = ${sigma}, neighbours at ${rho}`,
  model: () => ({
    mu: list(n, (i) => Math.sin((2 * Math.PI * i) / 365)),
    sigma,
    corr: matrix(n, (i, j) => rho ** Math.abs(i - j)),
  }),
});

const path = (n: number): Case => ({
  name: `A Brownian path of ${n.toLocaleString("en")} days, volatility 30%`,
  model: () => ({ mu: 0, cov: matrix(n, (i, j) => (0.09 * (1 + Math.min(i, j))) / 365) }),
});

const poisson = (mean: number, sigma: number): Case => ({
  name: `Poisson(${mean.toLocaleString("en")}) terms, σ = ${sigma}`,
  model: () => ({ mu: 0, sigma, count: { family: "poisson", mean } }),
});

/** Holdings that share a market and one of five sectors, with no structure that a route could use. */
function holdings(n: number, sign = (_: number) => 1) {
  const spread = (step: number, from: number, to: number) =>
    list(n, (i) => from + (to - from) * (((i + 1) * step) % 1));
  const [market, sector] = [spread(0.618, 0.35, 0.75), spread(0.414, 0.2, 0.55)];
  const between = (i: number, j: number) =>
    market[i] * market[j] + (i % 5 === j % 5 ? sector[i] * sector[j] : 0);
  return {
    mu: 0,
    sigma: spread(0.732, 0.15, 0.45),
    weights: spread(0.236, 0.5, 2).map((weight, i) => sign(i) * weight),
    corr: matrix(n, (i, j) => (i === j ? 1 : between(i, j))),
  };
}

const portfolio = (n: number): Case => ({
  name: `A portfolio of ${n.toLocaleString("en")} assets, σ from 0.15 to 0.45`,
  model: () => holdings(n),
});

export const CASES: Case[] = [
  equal(5, 0.4),
  equal(5, 0.95),
  equal(20, 0.95),
  equal(1e6, 0.95),
  unequal(10, 0.3),
  unequal(10, -0.1),
  unequal(100, 0.3),
  chain(20, 1, 0.7),
  chain(20, 1, -0.7),
  chain(365, 0.4, 0.8),
  chain(2000, 0.4, 0.8),
  path(365),
  path(2000),
  {
    name: "A difference of two terms, σ = 1",
    model: () => ({ mu: 0, sigma: 1, weights: [1, -1] }),
  },
  {
    name: "Five signed terms, ρ = 0.6",
    model: () => ({
      mu: 0,
      sigma: [0.2, 0.3, 0.4, 0.2, 0.3],
      rho: 0.6,
      weights: [1, 1, 1, -1, -1],
    }),
  },
  {
    name: "A crack spread: three signed terms with a full matrix",
    model: () => ({
      mu: 0,
      sigma: [0.35, 0.3, 0.33],
      weights: [2.4, 1.25, -3],
      corr: [
        [1, 0.7, 0.88],
        [0.7, 1, 0.9],
        [0.88, 0.9, 1],
      ],
    }),
  },
  {
    name: "10 equal terms under Clayton's copula, θ = 1",
    model: () => ({ n: 10, mu: 0, sigma: 1, copula: { family: "clayton", theta: 1 } }),
  },
  portfolio(12),
  portfolio(31),
  portfolio(98),
  portfolio(1000),
  {
    name: "A banded matrix of 24 terms, σ = 0.4",
    model: () => ({
      mu: 1,
      sigma: 0.4,
      corr: matrix(24, (i, j) => [1, 0.45, 0.15][Math.abs(i - j)] ?? 0),
    }),
  },
  {
    name: "A book of 30 assets, half of them short",
    model: () => holdings(30, (i) => (i % 2 ? -1 : 1)),
  },
  poisson(0.1, 2),
  poisson(100, 2),
  poisson(1e6, 2),
  poisson(3, 0.1),
  {
    name: "Three counted terms",
    model: () => ({
      mu: [0, 2, 4],
      sigma: [0.8, 1.2, 0.5],
      count: [
        { family: "poisson", mean: 200 },
        { family: "negative-binomial", mean: 12, variance: 40 },
        { family: "binomial", trials: 5, p: 0.1 },
      ],
    }),
  },
];

/** A new model, three quantiles and the densities between the outer two. */
export function work(model: Model) {
  const sum = new LognormalSum(model);
  const [low, , high] = sum.quantile([0.001, 0.5, 0.999]).value;
  const { value, error } = sum.pdf(grid(low, high, POINTS));
  const found = { route: sum.route, error: median([...value].map((pdf, i) => error[i] / pdf)) };
  sum.free();
  return found;
}

function caseRow({ name, model }: Case, unit: number): string[] {
  const built = model();
  const start = performance.now();
  const found = work(built);
  const first = performance.now() - start;
  const own = first > LONG_MS ? first : median(times(() => work(built), REPEATS));
  return [name, found.route, found.error.toExponential(0), rounded(own), rounded(own / unit)];
}

/** One quantile of a compound law, beside the packages that actuaries use for it. */
function compoundTable(): string {
  const [model, p] = [poisson(100, 2).model(), 0.999];
  const ours = () => new LognormalSum(model).quantile(p);
  const { value, error } = ours();
  const peerRow = (peer: string, how: string) => {
    const { version, seconds, values } = runPeer(peer, [p]);
    const miss = Math.abs(values[0] / value - 1).toExponential(0);
    return [
      `${peer} ${version}, ${how}`,
      values[0].toFixed(2),
      miss,
      rounded(1000 * median(seconds)),
    ];
  };
  return table(
    ["The 99.9% point of Poisson(100) terms, σ = 2", "Value", "Relative error", "ms"],
    [
      [
        "lnsum",
        value.toFixed(2),
        (error / value).toExponential(0),
        rounded(median(times(ours, REPEATS))),
      ],
      peerRow("aggregate", "its own grid"),
      peerRow("gemact", "a tuned grid"),
    ],
  );
}

/** The stop-loss premium of a portfolio past its 99% point, beside simulation and a basket engine. */
function portfolioTable(): string {
  const model = holdings(12);
  const exact = new LognormalSum(model, { tolerance: 1e-6, seed: 2 });
  const strike = exact.quantile(0.99).value;
  const truth = exact.stopLoss(strike).value;
  const row = (name: string, value: number, ms: number) => [
    name,
    Math.abs(value / truth - 1).toExponential(0),
    rounded(ms),
  ];
  const ours = () => new LognormalSum(model).stopLoss(strike).value;
  const peerRow = (peer: string, name: (version: string) => string) => {
    const { version, seconds, values } = runPeer(peer, { ...model, strike });
    return row(name(version), values[0], 1000 * median(seconds));
  };
  return table(
    ["A portfolio of 12 assets: the stop-loss at its 99% point", "Relative error", "ms"],
    [
      row("lnsum", ours(), median(times(ours, REPEATS))),
      peerRow("numpy:basket", (version) => `NumPy ${version}, a million draws`),
      peerRow("QuantLib:basket", (version) => `QuantLib ${version}, Choi's basket engine at λ = 5`),
    ],
  );
}

export function routes(): string {
  const unit = 1000 * median(runPeer("QuantLib", [3]).seconds);
  const rows = CASES.map((entry) => caseRow(entry, unit));
  return [
    table(["Model", "Route", "Median stated error", "ms", "Units"], rows),
    questionsTable(unit),
    `One unit was ${rounded(unit)} ms.`,
    portfolioTable(),
    compoundTable(),
  ].join("\n\n");
}
