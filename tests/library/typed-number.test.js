// Numbers typed in a box, and their agreement with the same text in a table's cell.

import assert from "node:assert/strict";
import { test } from "node:test";
import { init, readTerms } from "../../www/lib/index.ts";
import { readTypedNumber } from "../../www/state/typed-number.ts";
import { dice } from "../support/dice.js";

await init();

test("a box reads signs, multiples, percent and either decimal mark", () => {
  for (const [text, kind, expected] of [
    ["0.5%", "fraction", 0.005],
    ["0.5%", "percent", 0.5],
    ["25 bp", "percent", 0.25],
    ["85k", "amount", 85_000],
    ["$4.1m", "weight", 4_100_000],
    ["1,5", "number", 1.5],
    ["1,500", "amount", 1500],
    ["(80,000)", "weight", -80_000],
    ["−80000", "weight", -80_000],
    ["−104 dBm", "decibels", -104],
  ])
    assert.equal(readTypedNumber(text, kind), expected, text);
});

test("a box refuses what it cannot hold, or could read in two ways", () => {
  for (const [text, kind, reason] of [
    ["", "number", /Type a plain number/],
    ["5%", "amount", /is in percent/],
    ["85k", "fraction", /is in thousands/],
    ["1,250%", "percent", /could mean 1.25 or 1250/],
    ["(-5)", "number", /is not a number/],
    ["12 days", "amount", /is not a number/],
    ["€5", "amount", /is in €, but the amounts are in £/],
    ["1e999", "number", /too large/],
  ])
    assert.throws(() => readTypedNumber(text, kind, "£"), reason, text);
});

test("a box and a table's cell give the same number for every spelling", () => {
  const roll = dice(23);
  const pick = (choices) => choices[roll(choices.length)];
  for (let trial = 0; trial < 600; trial++) {
    const [mark, separator] = pick([
      [".", ""],
      [".", ","],
      [".", "'"],
      [",", ""],
      [",", "."],
      [",", "\u00a0"],
    ]);
    const whole = String(1 + roll(10 ** (1 + roll(7))));
    const decimals = String(roll(100)).padStart(2, "0");
    const digits = `${whole.replace(/\B(?=(\d{3})+$)/g, separator)}${mark}${decimals}`;
    const [dress, power] = pick([
      ["#", 0],
      ["$#", 0],
      ["# €", 0],
      ["CHF #", 0],
      ["#%", -2],
      ["# %", -2],
      ["#k", 3],
      ["£#m", 6],
      ["# million", 6],
      ["$#bn", 9],
      ["#k €", 3],
      ["#e-3", -3],
    ]);
    const [sign, factor] = pick([
      ["#", 1],
      ["+#", 1],
      ["-#", -1],
      ["−#", -1],
      ["(#)", -1],
    ]);
    const text = sign.replace("#", () => dress.replace("#", () => digits));
    const expected = factor * Number(`${whole}.${decimals}e${power}`);
    assert.equal(readTypedNumber(text, "weight"), expected, text);
    const { terms } = readTerms(`name\tmu\tsigma\tweight\nA\t0\t1\t${text}`);
    assert.equal(terms[0].weight, expected, text);
  }
});
