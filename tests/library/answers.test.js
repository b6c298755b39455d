import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "../../www/lib/index.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { answers } from "../../www/state/slices/answers.ts";
import { initialState } from "../../www/state/state.ts";
import { bound, fromLog, plain, supported } from "../../www/views/answers/digits.ts";
import { notesOf } from "../../www/views/answers/notes.ts";
import { presets } from "../../www/views/answers/presets.ts";
import { ask, resultOf } from "../support/answers.js";
import { dice } from "../support/dice.js";

await init();

const POWERS = { million: 6, billion: 9, trillion: 12 };

function numberIn(text) {
  const [digits, name] = text.replaceAll(",", "").split(" ");
  return Number(name ? `${digits}e${POWERS[name]}` : digits);
}

test("only the digits that the error supports are shown", () => {
  for (const [value, error, text] of [
    [0.138863932, 3e-5, "0.1389"],
    [0.138863932, 6e-5, "0.139"],
    [841333.79, 40, "841,300"],
    [2.5, 1e-4, "2.500"],
    [1.7612e-31, 2e-33, "1.8e-31"],
    [3e-9, 8e-9, "under 2e-8"],
    [95_616, 2000, "96,000 ± 3,000"],
    [0, 0, "0"],
  ]) {
    assert.equal(supported({ value, error }, 10).text, text);
  }
  assert.equal(fromLog({ value: -1000, error: 1e-4 }, 10).text, "5.08e-435");
  assert.deepEqual(
    [bound(1.01e-3), plain(1e21, 12), plain(100, 12), plain(99.5, 12)],
    ["0.002", "1e21", "100", "99.5"],
  );
});

test("the truth lies within the shown error of the shown value", () => {
  const roll = dice(3);
  for (let round = 0; round < 3000; round++) {
    const value = (1 + roll(1e9)) * 10 ** (roll(40) - 30) * (roll(2) ? 1 : -1);
    const estimate = { value, error: Math.abs(value) * (1 + roll(99)) * 10 ** -(4 + roll(10)) };
    const written = supported(estimate, 10);
    const [shown, error] = [written.text.split(" ± ")[0], bound(written.error)].map(numberIn);
    assert.ok(
      Math.abs(shown - value) + estimate.error <= error * (1 + 1e-6),
      JSON.stringify(estimate),
    );
  }
});

test("a narrow sum gets the digits that tell its answers apart", () => {
  const { sentence } = ask({ n: 1e6, mu: 0, sigma: 0.01 }, { question: "percentile" });
  // The mean is 1,000,050.001 and the sd 10.0008, and the sum is all but normal.
  assert.equal(sentence[1], "1.000073 million");
});

test("a level of 0 dB is not taken for a bound, and a sum that can be negative has no level", () => {
  const [median, unit] = [{ question: "percentile", percent: 50 }, { unit: "decibels" }];
  assert.match(ask({ n: 1, mu: 0, sigma: 1 }, median, unit).sentence[1], /^0 dB ± \de-1\d dB$/);
  const shifted = ask({ n: 1, mu: 0, sigma: 1, shift: -3 }, median, unit);
  assert.equal(shifted.sentence[1], "-2.000");
  assert.doesNotMatch(shifted.rows.map(({ exact }) => exact.show).join(), /dB/);
});

test("a mass at zero is drawn unless it is negligible, and peaks that cannot be drawn are named", () => {
  const counted = (mean, sigma) =>
    ask({ mu: 0, sigma, count: { family: "poisson", mean } }, { picture: "density" });
  assert.ok(Math.abs(counted(2, 1).picture.atoms[0].mass / Math.exp(-2) - 1) < 1e-14);
  assert.deepEqual(counted(100, 1).picture.atoms, []);
  const notes = (sigma) => notesOf(counted(3, sigma), initialState, true).join();
  assert.deepEqual([notes(1), notes(0.02)], ["", ""]);
  assert.match(notes(0.001), /too narrow to draw/);
});

test("the contributions of many terms wait to be asked for", () => {
  const model = { mu: Array.from({ length: 101 }, (_, term) => (term === 7 ? 3 : 0)), sigma: 0.5 };
  assert.equal(ask(model, {}).bars, "on-request");
  const { parts } = ask(model, { manyBars: true }).bars;
  assert.deepEqual([parts.length, parts[0].name], [101, "Term 8"]);
});

test("a counted sum opens on its exceedance curve, from zero and with return periods", () => {
  const count = { family: "binomial", trials: 1, p: 0.04 };
  const { used, picture, rows, footnote } = ask({ n: 1, mu: 0, sigma: 1, count }, {});
  assert.deepEqual([used.picture, picture.curve.x[0]], ["exceedance", 0]);
  assert.deepEqual(
    picture.returnLevels.map(({ period }) => period),
    [50, 200, 1000],
  );
  // Half of the 4% of cases in which the term occurs exceed its median of 1.
  assert.ok(Math.abs(picture.returnLevels[0].x - 1) < 1e-7);
  assert.match(footnote, /exceeds 1\.00 once in 50,/);
  assert.match(rows[1].label.show, /^Probability at most/);
  assert.match(ask({ n: 1, mu: 0, sigma: 1 }, {}).rows[1].label.show, /^Probability below/);
});

test("Fenton–Wilkinson waits to be asked for", () => {
  assert.deepEqual(ask(initialState.model, {}).fits, []);
  assert.match(ask(initialState.model, { fenton: true }).sentence[3], /would have been .* too/);
});

const assertClose = (found, expected, tolerance = 1e-7) =>
  assert.ok(Math.abs(found / expected - 1) <= tolerance, `${found} is not ${expected}`);

test("a discounted call and put on one price are those of Black and Scholes", () => {
  // A spot and a strike of 100, with interest at 5% and a volatility of 20%, for one year.
  const model = { n: 1, mu: Math.log(100) + 0.05 - 0.02, sigma: 0.2 };
  const { rows, sentence } = ask(model, { question: "put", x: 100, discount: Math.exp(-0.05) });
  assertClose(rows[2].exact.value, 10.450583572185565);
  assertClose(rows[3].exact.value, 5.573526022256971);
  assert.match(sentence.join(""), /^Discounted by a factor of 0\.951\d+, .* averages 5\.574,/);
});

// By the FFT of the claims' masses on grids of $50 and $25, extrapolated, in NumPy.
test("a layer on the year's claims is priced net and gross", () => {
  const state = applyPreset(presets.find(({ id }) => id === "gross-and-net"));
  const { rows, picture } = resultOf(answers.set(state, { question: "layer" }));
  assert.equal(rows[0].label.show, "Layer of $500,000 over $1.5 million");
  assertClose(rows[0].exact.value, 10_828.2997, 1e-6);
  assertClose(rows[0].before.value, 41_092.209, 1e-6);
  assert.deepEqual(picture.edges, [1_500_000, 2_000_000]);
});

test("a limit gives stems at its multiples, and the exceedance curve steps there", () => {
  // Each of two terms reaches its limit, which is its median, in half of the cases.
  const model = { mu: 0, sigma: 1, limit: 1, count: { family: "binomial", trials: 2, p: 0.5 } };
  const { picture, footnote } = ask(model, { picture: "density" });
  const masses = Object.fromEntries(picture.atoms.map(({ at, mass }) => [at, mass.toFixed(9)]));
  assert.deepEqual(masses, { 0: "0.250000000", 1: "0.250000000", 2: "0.062500000" });
  assert.match(footnote, /31\.25% it is one of 2 other single values/);
  const { x, y } = ask(model, {}).picture.curve;
  const above = x.findIndex((at) => at > 1 + 1e-12);
  const below = x.findLastIndex((at) => at < 1 - 1e-12);
  assertClose(y[below] - y[above], 0.25, 1e-6);
});

test("one fixed fine has two stems, and a threshold between them", () => {
  const model = { mu: Math.log(1000), sigma: 0, count: { family: "binomial", trials: 1, p: 0.1 } };
  const result = ask(model, { picture: "density" });
  assertClose(result.answer.value, 0.1);
  assert.deepEqual(
    result.picture.atoms.map(({ at }) => Math.round(at)),
    [0, 1000],
  );
  assert.ok(result.picture.curve.x.every(Number.isFinite));
  assert.deepEqual(notesOf(result, initialState, true), []);
});
