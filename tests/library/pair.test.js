// Two terms of a sum: their joint law, and the range of their correlation.

import assert from "node:assert/strict";
import { test } from "node:test";
import { entryAt } from "../../www/controls/covariance-entries.ts";
import { correlation } from "../../www/lessons/correlation.ts";
import { init, LognormalSum } from "../../www/lib/index.ts";
import { correlationRange, pairLaw } from "../../www/lib/unstable/pair.ts";
import { libraryModel } from "../../www/state/model.ts";
import { initialState } from "../../www/state/state.ts";
import { dice } from "../support/dice.js";

await init();

const TERMS = { mu: [0.3, -0.2], sigma: [0.5, 0.9] };

const DEPENDENCES = [
  { rho: 0 },
  { rho: 0.9 },
  { rho: -0.8 },
  { copula: { family: "clayton", tau: 0.6 } },
  { copula: { family: "gumbel", tau: 0.4 } },
  { copula: { family: "frank", tau: 0.8 } },
];

function massAlong({ curve: { x, y }, alongCurve }) {
  let mass = 0;
  for (let i = 1; i < x.length; i++) {
    const length = Math.hypot(x[i] - x[i - 1], y[i] - y[i - 1]);
    mass += (length * (alongCurve[i] + alongCurve[i - 1])) / 2;
  }
  return mass;
}

test("the mass along the curve is the density of the sum", () => {
  const signed = [
    { rho: 0.4, weights: [2, -1], shift: 1 },
    { rho: -0.3, weights: [-1, -0.5], shift: 6 },
  ];
  for (const changes of [...DEPENDENCES, ...signed]) {
    const model = { ...TERMS, ...changes };
    const sum = new LognormalSum(model);
    for (const x of sum.quantile([0.05, 0.5, 0.95]).value) {
      const ratio = massAlong(pairLaw(model, x, [], 1)) / sum.pdf(x).value;
      assert.ok(Math.abs(ratio - 1) < 2e-3, `${JSON.stringify(changes)} at ${x}: ${ratio}`);
    }
  }
});

/** By the number of times that a ray from the point crosses the line. */
function isInside({ x, y }, across, up) {
  let crossings = 0;
  for (let i = 1; i < x.length; i++) {
    const along = (up - y[i - 1]) / (y[i] - y[i - 1]);
    if (along >= 0 && along < 1 && across < x[i - 1] + along * (x[i] - x[i - 1])) crossings++;
  }
  return crossings % 2 === 1;
}

test("each contour holds its share of other draws", () => {
  const shares = [0.5, 0.8, 0.95];
  for (const dependence of DEPENDENCES) {
    const model = { ...TERMS, ...dependence };
    const { contours } = pairLaw(model, 2, shares, 1);
    const { x, y } = pairLaw(model, 2, [], 2).draws;
    for (const [index, share] of shares.entries()) {
      const inside = x.filter((across, draw) => isInside(contours[index], across, y[draw]));
      const found = inside.length / x.length;
      assert.ok(Math.abs(found - share) < 0.05, `${JSON.stringify(dependence)}: ${found}`);
    }
  }
});

test("among three terms, a correlation lies within ab ± √((1 − a²)(1 − b²))", () => {
  const [a, b] = [0.85, -0.3];
  const half = Math.sqrt((1 - a * a) * (1 - b * b));
  const matrix = [
    [1, a, b],
    [a, 1, 0],
    [b, 0, 1],
  ];
  const [least, most] = correlationRange(matrix, 1, 2);
  assert.ok(Math.abs(least - (a * b - half)) < 1e-14 && Math.abs(most - (a * b + half)) < 1e-14);
});

test("an entry of Σ stops at the last value that the engine accepts", () => {
  const roll = dice(21);
  for (let round = 0; round < 12; round++) {
    const n = 3 + roll(4);
    let state = {
      ...initialState,
      model: { n, mu: 0, sigma: 1, rho: [0, 0.6, 1, -1 / (n - 1)][round % 4] },
    };
    for (let move = 0; move < 8; move++) {
      const row = roll(n);
      const { value, allowed } = entryAt(state, row, (row + 1 + roll(n - 1)) % n);
      const { min, max } = allowed();
      if (min > max) continue;
      const [end, beyond] = roll(2) ? [max, max + 0.01] : [min, min - 0.01];
      assert.throws(() => new LognormalSum(libraryModel(value.set(state, beyond).model)));
      state = value.set(state, end);
      assert.ok(new LognormalSum(libraryModel(state.model)).variance > 0);
    }
  }
});

test("the lesson's claims hold", () => {
  const sums = correlation.steps.map(({ state }) => new LognormalSum(state.model));
  const [apart, together, , , , opposed] = sums;
  const width = (sum) => sum.quantile(0.75).value - sum.quantile(0.25).value;
  assert.ok(width(together) > 1.1 * width(apart) && width(opposed) < 0.5 * width(apart));
  assert.ok(Math.abs(opposed.mean / apart.mean - 1) < 1e-14);
  assert.ok(entryAt(correlation.steps[2].state, 1, 2).allowed().min > 0.4);
});
