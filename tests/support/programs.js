// States for which the page writes programs, and what those must print in every language.

import assert from "node:assert/strict";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { libraryModel } from "../../www/state/model.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { presets } from "../../www/views/answers/presets.ts";

await init();

const NAMES = ["=SUM(A1) <b>x</b>", '*/ "\\\nthrow 1; \u2028throw 2; \r\u202e </script> \ud800'];

export const STATES = [
  applyPreset(presets.find(({ id }) => id === "project")),
  {
    model: {
      mu: [0, -1],
      cov: [
        [1, -0.25],
        [-0.25, 0.5],
      ],
      weights: [1e21, 2e21],
      shift: -3,
    },
    names: NAMES,
  },
  {
    model: {
      mu: 1e-7,
      sigma: 1,
      corr: [
        [1, 0.5],
        [0.5, 1],
      ],
      weights: 2,
    },
  },
  { model: { n: 1, mu: 0, sigma: 1, rho: 0 } },
  { model: { n: 2, mu: 0, sigma: 0.5, copula: { family: "clayton", theta: 2 } } },
  { model: { n: 2, mu: 0, sigma: 0.5, copula: { family: "gumbel", tau: 0.25 } } },
  answers.set(
    { ...initialState, model: { n: 3, mu: 0, sigma: 0.2, neighbours: -0.5 } },
    { question: "value-at-risk", confidence: 95, bad: "low", today: 3 },
  ),
  answers.set(
    { ...initialState, model: { mu: 0, sigma: 0.5, count: { family: "poisson", mean: 3 } } },
    { question: "value-at-risk", confidence: 95, bad: "high", today: -1 },
  ),
  { model: { mu: [0, 1], sigma: 0.5, count: [2, { family: "binomial", trials: 3, p: 0.5 }] } },
].map((state) => ({ ...initialState, ...state }));

/** The value at risk and the expected shortfall. */
function losses(sum, { confidence, bad, today }) {
  const p = 1 - confidence / 100;
  const [sign, ...found] =
    bad === "low"
      ? [-1, sum.quantile(p), sum.lowerTailMean(p)]
      : [1, sum.upperQuantile(p), sum.upperTailMean(p)];
  return found.map(({ value, error }) => ({ value: sign * (value - today), error }));
}

export function assertPrints(output, state) {
  const sum = new LognormalSum(libraryModel(state.model));
  const { question, percent, x } = answers.get(state);
  const asked =
    question === "value-at-risk" ? losses(sum, answers.get(state)) : [sum.quantile(percent / 100)];
  const atThreshold = x === null ? [] : [sum.cdf(x), sum.sf(x), sum.stopLoss(x)];
  const expected = [{ value: sum.mean, error: 0 }, ...asked, ...atThreshold];
  const printed = [...output.matchAll(/: (\S+)/g)].map((match) => Number(match[1]));
  assert.equal(printed.length, expected.length, output);
  for (const [line, { value, error }] of expected.entries()) {
    assert.ok(
      Math.abs(printed[line] - value) <= 2 * error + 1e-13 * value,
      `${value} is not in ${output}`,
    );
  }
}
