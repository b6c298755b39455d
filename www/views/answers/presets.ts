// Worked problems, each in the figures of its story.

import { EXAMPLES, type Preset } from "../../state/preset.ts";
import { withProblem } from "../../state/problem/current.ts";
import type { Problem, StatedTerm } from "../../state/problem/problem.ts";
import { type Answers, answers } from "../../state/slices/answers.ts";
import { baseline } from "../../state/slices/baseline.ts";
import { type Units, units } from "../../state/units.ts";
import { DOLLARS, PATH_EXAMPLES } from "./path-examples.ts";

interface Example extends Pick<Preset, "id" | "title" | "story"> {
  problem: Problem;
  unit?: Partial<Units>;
  question: Partial<Answers>;
  before?: { name: string; problem: Problem };
}

/** The return and the volatility are in percent a year. */
function holding(
  name: string,
  weight: number,
  expectedReturn: number,
  volatility: number,
): StatedTerm {
  return { name, form: "holding", figures: [expectedReturn, volatility], weight };
}

function interval(name: string, low: number, high: number): StatedTerm {
  return { name, form: "quantiles", figures: [low, high] };
}

function risk(name: string, p: number, low: number, high: number): StatedTerm {
  return { ...interval(name, low, high), count: { family: "binomial", trials: 1, p } };
}

function claims(name: string, frequency: number, mean: number, sd: number): StatedTerm {
  return {
    name,
    form: "mean-sd",
    figures: [mean, sd],
    count: { family: "poisson", mean: frequency },
  };
}

const CELLS = {
  North: -95,
  "North-east": -98,
  "South-east": -102,
  South: -106,
  "South-west": -103,
  "North-west": -99,
};

const MOTOR = claims("Motor", 180, 4000, 8000);
const LIABILITY = claims("Liability", 12, 40_000, 120_000);

const WORKED_EXAMPLES: Example[] = [
  {
    id: "portfolio",
    title: "A portfolio’s value at risk",
    story:
      "A million is invested for a year: half in equities, 30% in bonds, 15% in property and 5% in gold. Each grows by a lognormal factor, and the log returns are correlated. How much could be lost, and which holding would lose it?",
    problem: {
      kind: "terms",
      terms: [
        holding("Equities", 500_000, 7, 18),
        holding("Bonds", 300_000, 3, 5),
        holding("Property", 150_000, 5, 12),
        holding("Gold", 50_000, 2, 16),
      ],
      holdings: true,
      dependence: {
        kind: "matrix",
        matrix: [
          [1, 0.15, 0.55, -0.1],
          [0.15, 1, 0.2, 0.25],
          [0.55, 0.2, 1, 0.05],
          [-0.1, 0.25, 0.05, 1],
        ],
      },
    },
    unit: DOLLARS,
    question: { question: "value-at-risk", percent: 1, x: 900_000, upTo: 1_000_000 },
  },
  ...PATH_EXAMPLES,
  {
    id: "claims",
    title: "Exactly 200 claims",
    story:
      "An insurer has exactly 200 independent claims in a year, of mean $5,000 and standard deviation $15,000. It wants capital for the worst year in two hundred, the 99.5th percentile, and a price for stop-loss cover above $1.5 million. One huge claim drives such years, which a single lognormal fitted to the total does not see.",
    problem: { kind: "terms", terms: [{ form: "mean-sd", figures: [5000, 15_000] }], copies: 200 },
    unit: DOLLARS,
    question: {
      question: "percentile",
      percent: 99.5,
      x: 1_500_000,
      upTo: 2_000_000,
      fenton: true,
    },
  },
  {
    id: "interference",
    title: "Radio interference in dB",
    story:
      "Six neighbouring cells reach a phone at median levels from −95 to −106 dBm. Shadowing spreads each by 8 dB, with correlation 0.3 because they meet the same buildings. Their powers add, not their decibels. The link fails when the total passes −75 dBm.",
    problem: {
      kind: "terms",
      terms: Object.entries(CELLS).map(([name, level]) => ({
        name,
        form: "decibels",
        figures: [level, 8],
      })),
      dependence: { kind: "equal", rho: 0.3 },
    },
    unit: { unit: "decibels" },
    question: {
      question: "above",
      x: 10 ** -7.5,
      upTo: 1e-7,
      percent: 95,
      picture: "exceedance",
      fenton: true,
      moreFits: true,
    },
  },
  {
    id: "project",
    title: "A project estimated by intervals",
    story:
      "Four independent tasks follow one another, each with a 90% interval in days: design 4.5 to 12, build 20 to 65.5, test 6 to 30, launch 2 to 14. The upper ends add up to 121.5 days, but the tasks will hardly all run late at once. What deadline can be promised with 95% confidence?",
    problem: {
      kind: "terms",
      terms: [
        interval("Design", 4.5, 12),
        interval("Build", 20, 65.5),
        interval("Test", 6, 30),
        interval("Launch", 2, 14),
      ],
    },
    question: { question: "percentile", percent: 95, x: 90, upTo: 121.5 },
  },
  {
    id: "crack-spread",
    title: "A crack spread",
    story:
      "A refinery turns a barrel of crude, at $84, into gasoline worth $64 and diesel worth $34. The three prices move closely together, but not as one. Its margin is their difference, so it can fall below zero. How likely is that in six months?",
    problem: {
      kind: "terms",
      terms: [
        holding("Gasoline", 64, 0, 36),
        holding("Diesel", 34, 0, 30),
        holding("Crude", -84, 0, 34),
      ].map((term) => ({ ...term, horizon: 0.5 })),
      holdings: true,
      dependence: {
        kind: "matrix",
        matrix: [
          [1, 0.8, 0.85],
          [0.8, 1, 0.88],
          [0.85, 0.88, 1],
        ],
      },
    },
    unit: DOLLARS,
    question: { question: "below", x: 0, upTo: 14, percent: 5, confidence: 95 },
  },
  {
    id: "poisson-claims",
    title: "A year’s claims",
    story:
      "An insurer expects 180 motor claims in a year, of $4,000 on average, and 12 liability claims, of $40,000. Both numbers are Poisson, and each claim is lognormal. Motor costs more in an ordinary year. Which line drives the worst year in two hundred?",
    problem: {
      kind: "terms",
      terms: [MOTOR, LIABILITY],
    },
    unit: DOLLARS,
    question: { question: "value-at-risk", confidence: 99.5, x: 2_000_000, upTo: 3_000_000 },
  },
  {
    id: "gross-and-net",
    title: "Claims gross and net of a layer",
    story:
      "An insurer expects 180 motor claims and 12 liability claims in a year. It reinsures the layer of each liability claim above $250,000, which is the limit on what it keeps. How much capital does that free?",
    problem: { kind: "terms", terms: [MOTOR, { ...LIABILITY, limit: 250_000 }] },
    before: { name: "Gross", problem: { kind: "terms", terms: [MOTOR, LIABILITY] } },
    unit: DOLLARS,
    question: { question: "value-at-risk", confidence: 99.5, x: 1_500_000, limit: 500_000 },
  },
  {
    id: "risk-register",
    title: "A risk register",
    story:
      "A project lists five independent risks. Each has a probability, from 5% to 30%, and a 90% interval for its cost if it occurs. Often none does, and the total is exactly zero. Is a reserve of $500,000 enough?",
    problem: {
      kind: "terms",
      terms: [
        risk("Late supplier", 0.3, 40_000, 250_000),
        risk("Staff loss", 0.2, 20_000, 120_000),
        risk("Rework", 0.15, 60_000, 400_000),
        risk("Permit refused", 0.1, 100_000, 600_000),
        risk("Flood", 0.05, 200_000, 2_000_000),
      ],
    },
    unit: DOLLARS,
    question: { question: "above", x: 500_000, upTo: 1_000_000, percent: 90, confidence: 95 },
  },
];

export const presets: Preset[] = WORKED_EXAMPLES.map(
  ({ problem, unit = {}, question, before = {}, ...labels }) => ({
    ...labels,
    group: EXAMPLES,
    views: ["answers"],
    build: (state) => {
      const stated = units.set(withProblem(state, problem), unit);
      return baseline.set(answers.set(stated, question), before);
    },
  }),
);
