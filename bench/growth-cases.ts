import { LognormalSum, type Model, readSample, Sample } from "../www/lib/index.ts";
import { grid } from "./measure.ts";

interface Case {
  work: string;
  input: string;
  usual: number;
  /** Makes the input, and returns the work to time. */
  prepare(size: number): () => unknown;
}

const TEST_4 = { n: 4, mu: 0, sigma: 1, rho: 0.1 };
const POINTS = grid(0, 13, 400);

function density(model: Model): () => unknown {
  return () => {
    const sum = new LognormalSum(model);
    return sum.pdf(grid(0, 2 * sum.mean, 400));
  };
}

function square(n: number, entry: (i: number, j: number) => number): number[][] {
  return Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
}

function fit(method: Parameters<LognormalSum["approximate"]>[0]): () => unknown {
  return () => new LognormalSum(TEST_4).approximate(method).pdf(POINTS);
}

export const CASES: Case[] = [
  {
    work: "Exact pdf, equal terms with one ρ",
    input: "n",
    usual: 10,
    prepare: (n) => density({ ...TEST_4, n }),
  },
  {
    work: "Exact pdf, unequal independent terms",
    input: "n",
    usual: 20,
    prepare: (n) => density({ mu: grid(-1, 1, n), sigma: grid(0.2, 1, n) }),
  },
  {
    work: "Exact pdf, a Brownian path",
    input: "n",
    usual: 25,
    prepare: (n) => density({ mu: 0, cov: square(n, (i, j) => (0.1 * (Math.min(i, j) + 1)) / n) }),
  },
  {
    work: "Exact pdf, an autoregressive matrix",
    input: "n",
    usual: 10,
    prepare: (n) =>
      density({ mu: 0, sigma: 0.5, corr: square(n, (i, j) => 0.7 ** Math.abs(i - j)) }),
  },
  {
    work: "Hermite expansion, exact coefficients",
    input: "K",
    usual: 20,
    prepare: (order) => fit({ method: "hermite", order }),
  },
  {
    work: "Laguerre expansion, exact coefficients",
    input: "K",
    usual: 20,
    prepare: (order) => fit({ method: "laguerre", order }),
  },
  {
    work: "Hermite expansion, simulated coefficients",
    input: "samples",
    usual: 1e5,
    prepare: (samples) => fit({ method: "hermite", coefficients: "monte-carlo", samples }),
  },
  {
    work: "Conditional Monte Carlo",
    input: "samples",
    usual: 1e5,
    prepare: (samples) => fit({ method: "conditional-mc", samples }),
  },
  {
    work: "Reading a CSV file and fitting an expansion",
    input: "rows",
    usual: 1e5,
    prepare(rows) {
      const lines = Array.from({ length: rows }, (_, i) => {
        const amount = Math.exp(7 + Math.sin(i) + Math.sin(1.7 * i) + Math.sin(2.9 * i));
        return `${i + 1},${amount.toFixed(2)}`;
      });
      const bytes = new TextEncoder().encode(`claim,amount\n${lines.join("\n")}\n`);
      return () =>
        new Sample(readSample(bytes, { column: "amount" }).values)
          .approximate({ method: "hermite", order: 8 })
          .pdf(grid(0, 1e4, 400));
    },
  },
];
