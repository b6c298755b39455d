// The engine beside other tools, on the same work.

import { pythonWith } from "../scripts/lib/python.js";
import { Failure, output } from "../scripts/lib/shell.js";
import { LognormalSum } from "../www/lib/index.ts";
import { grid, median, rounded, table, times } from "./measure.ts";

const TEST_4 = { n: 4, mu: 0, sigma: 1, rho: 0.1 };
const POINTS = 400;

/** The two sides take turns, so that a change in the machine's speed touches both. */
const ROUNDS = 3;
const REPEATS = 7;

export interface PeerRun {
  version: string;
  seconds: number[];
  values: number[];
}

export function runPeer(peer: string, work: number[] | object): PeerRun {
  // Settings that pin OpenBLAS to an old kernel would slow NumPy.
  const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const args = ["bench/peers.py", peer, String(REPEATS)];
  const printed = output(pythonWith("bench/requirements.txt"), args, {
    input: JSON.stringify(work),
    env,
  });
  if (!printed) throw new Failure(`The benchmark of ${peer} failed.`);
  return JSON.parse(printed);
}

function largestGap(values: ArrayLike<number>, truth: Float64Array): string {
  return Math.max(...truth.map((value, i) => Math.abs(values[i] - value))).toExponential(0);
}

interface Contest {
  work: string;
  /** Builds a new model each time, so that nothing is cached. */
  ours(points: number[]): Float64Array;
  truth(points: number[]): Float64Array;
  points: number[];
  peer: string;
  peerWork: string;
  peerPoints?: number[];
}

function contestRow({ work, ours, truth, points, peer, peerWork, peerPoints = points }: Contest) {
  const rounds = Array.from({ length: ROUNDS }, () => ({
    own: times(() => ours(points), REPEATS),
    ...runPeer(peer, peerPoints),
  }));
  const own = median(rounds.flatMap((round) => round.own));
  const theirs = 1000 * median(rounds.flatMap((round) => round.seconds));
  const [{ version, values }] = rounds;
  return [
    work,
    `${rounded(own)} ms; off by ${largestGap(ours(points), truth(points))}`,
    `${peer} ${version}, ${peerWork}: ${rounded(theirs)} ms; off by ${largestGap(values, truth(peerPoints))}`,
    `${rounded(theirs / own)}× faster`,
  ];
}

const equalTerms = (n: number) => ({ n, mu: 0, sigma: 0.125 });

/** Four standard deviations on either side of the mean. */
function bodyOf(n: number): number[] {
  const { mean, variance } = new LognormalSum(equalTerms(n));
  return grid(mean - 4 * Math.sqrt(variance), mean + 4 * Math.sqrt(variance), POINTS);
}

function millionRow(): string[] {
  const [few, many] = [16, 1e6].map((n) => {
    const points = bodyOf(n);
    return median(times(() => new LognormalSum(equalTerms(n)).cdf(points), ROUNDS * REPEATS));
  });
  return [
    "The cdf of a million such terms, 400 points",
    `${rounded(many)} ms`,
    `lnsum, 16 terms: ${rounded(few)} ms`,
    `${rounded(many / few)}× the time`,
  ];
}

export function peers(): string {
  const tight = { tolerance: 1e-12 };
  const test4 = {
    points: grid(0, 2 * new LognormalSum(TEST_4).mean, POINTS),
    truth: (points: number[]) => new LognormalSum(TEST_4, tight).pdf(points).value,
  };
  const contests: Contest[] = [
    {
      ...test4,
      work: "Test 4's exact pdf, 400 points, to 1e-9",
      ours: (points) => new LognormalSum(TEST_4, { tolerance: 1e-9 }).pdf(points).value,
      peer: "QuantLib",
      peerWork: "one point",
      peerPoints: [3],
    },
    {
      work: "The cdf of 16 terms with σ = 0.125, 400 points",
      points: bodyOf(16),
      ours: (points) => new LognormalSum(equalTerms(16)).cdf(points).value,
      truth: (points) => new LognormalSum(equalTerms(16), tight).cdf(points).value,
      peer: "openturns",
      peerWork: "the same",
    },
    {
      ...test4,
      work: "Test 4 by conditional Monte Carlo, 10⁵ samples, 400 points",
      ours: (points) =>
        new LognormalSum(TEST_4)
          .approximate({ method: "conditional-mc", samples: 1e5 })
          .pdf(points),
      peer: "numpy",
      peerWork: "the same",
    },
  ];
  return table(["Work", "lnsum", "Against", "Ratio"], [...contests.map(contestRow), millionRow()]);
}
