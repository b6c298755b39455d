import assert from "node:assert/strict";
import { test } from "node:test";
import { draftOf, judge } from "../../www/editor/conversions.ts";
import { init } from "../../www/lib/index.ts";
import { applyPreset } from "../../www/state/preset.ts";
import { initialState } from "../../www/state/state.ts";
import { bound, errorAsShown, fromLog, plain, supported } from "../../www/views/answers/digits.ts";
import { notesOf } from "../../www/views/answers/notes.ts";
import { presets } from "../../www/views/answers/presets.ts";
import { readAmount } from "../../www/views/answers/value-box.ts";
import { ask } from "../support/answers.js";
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
    [0, 0, "0"],
  ]) {
    assert.equal(supported({ value, error }, 10), text);
  }
  assert.equal(fromLog({ value: -1000, error: 1e-4 }, 10), "5.08e-435");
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
    const [shown, error] = [supported(estimate, 10), bound(errorAsShown(estimate, 10))].map(
      numberIn,
    );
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
  const counted = (mean, sigma) => ask({ mu: 0, sigma, count: { family: "poisson", mean } }, {});
  assert.ok(Math.abs(counted(2, 1).picture.atom.mass / Math.exp(-2) - 1) < 1e-14);
  assert.equal(counted(100, 1).picture.atom, null);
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

test("an amount is typed as the page writes it, and a decimal comma is never misread", () => {
  const dollars = { unit: "money", currency: "$" };
  for (const [text, value] of [
    ["1250.5", 1250.5],
    ["-$1,250", -1250],
    ["$10.5 million", 10_500_000],
    ["1.1m", 1_100_000],
    ["2 500 000", 2_500_000],
    ["−3e-5", -3e-5],
    [".5", 0.5],
    ...["1,5", "0,125", "1.234,5", "million", "-", "3 dB", "2 constructor"].map((text) => [
      text,
      NaN,
    ]),
  ]) {
    assert.equal(readAmount(text, dollars), value, text);
  }
  assert.equal(readAmount("20 dB", { unit: "decibels", currency: "" }), 100);
});

test("each worked problem opens in the editor with the figures of its story", () => {
  const figures = {
    portfolio: [7, 18, 3, 5, 5, 12, 2, 16],
    claims: [5000, 15_000],
    interference: [-95, 8, -98, 8, -102, 8, -106, 8, -103, 8, -99, 8],
    project: [4.5, 12, 20, 65.5, 6, 30, 2, 14],
    "crack-spread": [0, 36, 0, 30, 0, 34],
    "poisson-claims": [4000, 8000, 40_000, 120_000],
    "risk-register": [40e3, 250e3, 20e3, 120e3, 60e3, 400e3, 100e3, 600e3, 200e3, 2e6],
  };
  for (const preset of presets) {
    const draft = draftOf(applyPreset(preset));
    const shown = draft.rows.flatMap((row) =>
      row.figures.map((figure) => Number(figure.toFixed(6)) || 0),
    );
    if (preset.id in figures) assert.deepEqual(shown, figures[preset.id]);
    assert.ok(judge(draft).mean > 0, preset.id);
  }
});

test("one correlation of the values gives the variance that it states", () => {
  const row = (mean, sd) => ({
    name: "",
    weight: 1,
    form: { kind: "mean-sd" },
    figures: [mean, sd],
    occurs: { kind: "once", figures: [] },
  });
  const draft = { copies: 1, shift: 0, of: "values", dependence: { kind: "equal", rho: 0.3 } };
  const unequal = judge({ ...draft, rows: [row(1, 2), row(5, 1), row(2, 3)] });
  assert.ok(Math.abs(unequal.sd ** 2 - (14 + 0.6 * (2 + 6 + 3))) < 1e-11);
  const many = judge({ ...draft, rows: [row(1, 2)], copies: 10_000 });
  assert.ok(Math.abs(many.sd ** 2 / (4 * (1e4 + 0.3 * 1e4 * 9999)) - 1) < 1e-12);
  const outOfReach = judge({
    ...draft,
    rows: [row(1, 2), row(5, 1)],
    dependence: { kind: "equal", rho: 0.99 },
  });
  assert.match(
    outOfReach.problem,
    /the correlation of Term 1 and Term 2 is 0\.99, but must be from/,
  );
});
