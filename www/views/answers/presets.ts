// Worked problems. Each μ and σ is that of the round figures which the editor shows.

import type { Model } from "../../state/model.ts";
import { EXAMPLES, type Preset } from "../../state/preset.ts";
import { type Answers, answers } from "../../state/slices/answers.ts";
import { type Form, formOf, stated } from "../../state/slices/stated.ts";
import { DECIBEL, type Units, units } from "../../state/units.ts";

interface Problem extends Pick<Preset, "id" | "title" | "story"> {
  names: string[];
  form: Pick<Form, "kind" | "horizon">;
  unit?: Partial<Units>;
  model: Model;
  question: Partial<Answers>;
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const YEARS = MONTHS.map((_, index) => (index + 1) / 12);
const [SPOT, RATE, VOLATILITY] = [100, 0.05, 0.3];

const DOLLARS = { unit: "money", currency: "$" } as const;

const PROBLEMS: Problem[] = [
  {
    id: "portfolio",
    title: "A portfolio’s value at risk",
    story:
      "A million is invested for a year: half in equities, 30% in bonds, 15% in property and 5% in gold. Each grows by a lognormal factor, and the log returns are correlated. How much could be lost, and which holding would lose it?",
    names: ["Equities", "Bonds", "Property", "Gold"],
    form: { kind: "holding" },
    unit: DOLLARS,
    model: {
      mu: [0.05145864847381481, 0.0283088022415444, 0.04159016416943201, 0.007002627296179712],
      sigma: [0.18, 0.05, 0.12, 0.16],
      weights: [500_000, 300_000, 150_000, 50_000],
      corr: [
        [1, 0.15, 0.55, -0.1],
        [0.15, 1, 0.2, 0.25],
        [0.55, 0.2, 1, 0.05],
        [-0.1, 0.25, 0.05, 1],
      ],
    },
    question: { question: "value-at-risk", percent: 1, x: 900_000, upTo: 1_000_000 },
  },
  {
    id: "asian-option",
    title: "An Asian option",
    story:
      "A share stands at 100, with 30% volatility and interest at 5%. In a year, a call pays the amount by which the average of twelve month-end prices exceeds 100. That average is a sum of lognormals along one Brownian path, and the expected payoff is its stop-loss. Discount it by exp(−0.05) for the price.",
    names: MONTHS,
    form: { kind: "mu-sigma" },
    unit: DOLLARS,
    model: {
      mu: YEARS.map((time) => Math.log(SPOT) + (RATE - VOLATILITY ** 2 / 2) * time),
      cov: YEARS.map((time) => YEARS.map((other) => VOLATILITY ** 2 * Math.min(time, other))),
      weights: 1 / MONTHS.length,
    },
    question: { question: "stop-loss", x: 100, upTo: 120, percent: 95 },
  },
  {
    id: "claims",
    title: "Exactly 200 claims",
    story:
      "An insurer has exactly 200 independent claims in a year, of mean $5,000 and standard deviation $15,000. It wants capital for the worst year in two hundred, the 99.5th percentile, and a price for stop-loss cover above $1.5 million. One huge claim drives such years, which a single lognormal fitted to the total does not see.",
    names: [],
    form: { kind: "mean-sd" },
    unit: DOLLARS,
    model: { n: 200, mu: 7.365900644919215, sigma: 1.5174271293851465 },
    question: { question: "percentile", percent: 99.5, x: 1_500_000, upTo: 2_000_000 },
  },
  {
    id: "interference",
    title: "Radio interference in dB",
    story:
      "Six neighbouring cells reach a phone at median levels from −95 to −106 dBm. Shadowing spreads each by 8 dB, with correlation 0.3 because they meet the same buildings. Their powers add, not their decibels. The link fails when the total passes −75 dBm.",
    names: ["North", "North-east", "South-east", "South", "South-west", "North-west"],
    form: { kind: "decibels" },
    unit: { unit: "decibels" },
    model: {
      mu: [-95, -98, -102, -106, -103, -99].map((level) => level * DECIBEL),
      sigma: 8 * DECIBEL,
      rho: 0.3,
    },
    question: { question: "above", x: 10 ** -7.5, upTo: 1e-7, percent: 95, picture: "exceedance" },
  },
  {
    id: "project",
    title: "A project estimated by intervals",
    story:
      "Four independent tasks follow one another, each with a 90% interval in days: design 4.5 to 12, build 20 to 65.5, test 6 to 30, launch 2 to 14. The upper ends add up to 121.5 days, but the tasks will hardly all run late at once. What deadline can be promised with 95% confidence?",
    names: ["Design", "Build", "Test", "Launch"],
    form: { kind: "quantiles" },
    model: {
      mu: [1.9944920232821373, 3.5888912080975985, 2.596478425445105, 1.666102255087602],
      sigma: [0.29815092265369797, 0.360615026665292, 0.4892343872010633, 0.5915146847023132],
    },
    question: { question: "percentile", percent: 95, x: 90, upTo: 121.5 },
  },
  {
    id: "crack-spread",
    title: "A crack spread",
    story:
      "A refinery turns a barrel of crude, at $84, into gasoline worth $64 and diesel worth $34. The three prices move closely together, but not as one. Its margin is their difference, so it can fall below zero. How likely is that in six months?",
    names: ["Gasoline", "Diesel", "Crude"],
    form: { kind: "holding", horizon: 0.5 },
    unit: DOLLARS,
    model: {
      mu: [-0.0324, -0.0225, -0.0289],
      sigma: [0.2545584412271571, 0.21213203435596426, 0.2404163056034262],
      weights: [64, 34, -84],
      corr: [
        [1, 0.8, 0.85],
        [0.8, 1, 0.88],
        [0.85, 0.88, 1],
      ],
    },
    question: { question: "below", x: 0, upTo: 14, percent: 5, confidence: 95 },
  },
  {
    id: "poisson-claims",
    title: "A year’s claims",
    story:
      "An insurer expects 180 motor claims in a year, of $4,000 on average, and 12 liability claims, of $40,000. Both numbers are Poisson, and each claim is lognormal. Motor costs more in an ordinary year. Which line drives the worst year in two hundred?",
    names: ["Motor", "Liability"],
    form: { kind: "mean-sd" },
    unit: DOLLARS,
    model: {
      mu: [7.489330683884978, 9.44534218659905],
      sigma: [1.2686362411795196, 1.5174271293851465],
      count: [180, 12].map((mean) => ({ family: "poisson", mean })),
    },
    question: { question: "value-at-risk", confidence: 99.5, x: 2_000_000, upTo: 3_000_000 },
  },
  {
    id: "risk-register",
    title: "A risk register",
    story:
      "A project lists five independent risks. Each has a probability, from 5% to 30%, and a 90% interval for its cost if it occurs. Often none does, and the total is exactly zero. Is a reserve of $500,000 enough?",
    names: ["Late supplier", "Staff loss", "Rework", "Permit refused", "Flood"],
    form: { kind: "quantiles" },
    unit: DOLLARS,
    model: {
      mu: [
        11.512925464970229, 10.799367287150156, 11.950659833647178, 12.408805199584256,
        13.357365192027197,
      ],
      sigma: [
        0.5570652104603276, 0.5446562052299007, 0.5766835278838619, 0.5446562052299007,
        0.6999361691719632,
      ],
      count: [0.3, 0.2, 0.15, 0.1, 0.05].map((p) => ({ family: "binomial", trials: 1, p })),
    },
    question: { question: "above", x: 500_000, upTo: 1_000_000, percent: 90, confidence: 95 },
  },
];

export const presets: Preset[] = PROBLEMS.map(
  ({ names, form, unit = {}, model, question, ...labels }) => ({
    ...labels,
    group: EXAMPLES,
    views: ["answers"],
    build(state) {
      const forms = [{ ...formOf(form.kind), ...form }];
      const described = units.set(stated.set({ ...state, model, names }, { forms }), unit);
      return answers.set(described, question);
    },
  }),
);
