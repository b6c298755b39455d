// Claims with deductibles, limits, fixed amounts and a common shock, and one layer beside other tools.

import { type Count, LognormalSum, type Model } from "../www/lib/index.ts";
import { median, rounded, table, times } from "./measure.ts";
import { runPeer } from "./peers.ts";
import { work } from "./routes.ts";

const REPEATS = 7;

const poisson = (mean: number): Count => ({ family: "poisson", mean });

const LAYER = { mu: 0.7, sigma: 1.2, deductible: 1, limit: 9 };
const CLAIMS = 12;
const ONE_LINE: Model = { ...LAYER, count: poisson(CLAIMS) };

/** A dozen fixed costs with no common unit, and so 4,096 totals, beside 38 uncertain ones. */
function register(): Model {
  const each = <T>(entry: (i: number) => T) => Array.from({ length: 50 }, (_, i) => entry(i));
  const spread = (i: number, step: number) => (i * step) % 1;
  return {
    mu: each((i) => 8 + 4 * spread(i, Math.SQRT2)),
    sigma: each((i) => (i < 12 ? 0 : 0.3 + spread(i, Math.PI))),
    count: each((i) => ({ family: "binomial", trials: 1, p: 0.02 + 0.4 * spread(i, Math.E) })),
  };
}

const MODELS: Record<string, Model> = {
  "One line with a deductible and a limit": ONE_LINE,
  "One line with a limit alone, σ = 2.5": { mu: 8, sigma: 2.5, limit: 1e6, count: poisson(20) },
  "Two lines with their own limits": {
    mu: [2, 3],
    sigma: [1, 1.4],
    weights: [1, 0.5],
    deductible: [5, 10],
    limit: [20, 100],
    count: [{ family: "negative-binomial", mean: 4, variance: 9 }, poisson(1.5)],
  },
  "One counted term with a correlation": { mu: 0, sigma: 1, rho: 0.1, count: poisson(6) },
  "A register of 50 risks, a dozen of them fixed costs": register(),
};

function modelsTable(): string {
  const unit = 1000 * median(runPeer("QuantLib", [3]).seconds);
  const rows = Object.entries(MODELS).map(([name, model]) => {
    const own = median(times(() => work(model), REPEATS));
    return [name, work(model).error.toExponential(0), rounded(own), rounded(own / unit)];
  });
  const header = ["Model", "Median stated error", "ms", "Units"];
  return `${table(header, rows)}\n\nOne unit was ${rounded(unit)} ms.`;
}

/** The peers' grid. The limit is one of its 65,536 nodes. */
const STEP = 1 / 256;
/** Halfway between two nodes, where a cdf on a grid is at its best. */
const POINTS = [2.5, 25.5, 50.5, 80.5].map((x) => x + STEP / 2);
const LEVEL = 0.999;
/** The cdf at 2.5, 25.5, 50.5 and 80.5, from `tests/reference/claims.json`, which is right to 2e-13. */
const REFERENCE = [0.004322787161084, 0.4643691176719, 0.9456928350255, 0.9993957554979];

function layerTable(): string {
  const ours = () => {
    const sum = new LognormalSum(ONE_LINE);
    return [...sum.cdf(POINTS).value, sum.quantile(LEVEL).value];
  };
  const truth = ours();
  const largestGap = (values: ArrayLike<number>, right: number[]) =>
    Math.max(...right.map((value, i) => Math.abs(values[i] - value))).toExponential(0);
  const peerRow = (peer: string) => {
    const task = { ...LAYER, claims: CLAIMS, step: STEP, points: POINTS, p: LEVEL };
    const { version, seconds, values } = runPeer(`${peer}:layer`, task);
    const ofQuantile = Math.abs(values[POINTS.length] / truth[POINTS.length] - 1).toExponential(0);
    const ofCdf = largestGap(values, truth.slice(0, POINTS.length));
    return [`${peer} ${version}`, rounded(1000 * median(seconds)), ofCdf, ofQuantile];
  };
  const sum = new LognormalSum(ONE_LINE);
  const quantile = sum.quantile(LEVEL);
  const ownRow = [
    "lnsum",
    rounded(median(times(ours, REPEATS))),
    largestGap(sum.cdf(POINTS.map((x) => x - STEP / 2)).value, REFERENCE),
    `${(quantile.error / quantile.value).toExponential(0)}, as stated`,
  ];
  const header = ["Tool", "ms", "Largest error of the cdf", "Relative error of the 99.9% point"];
  return table(header, [ownRow, peerRow("aggregate"), peerRow("gemact")]);
}

export const claims = () => `${modelsTable()}\n\n${layerTable()}`;
