// How the page writes numbers, lays out the track of ρ and restates a plot in the page's unit.

import assert from "node:assert/strict";
import { test } from "node:test";
import { count, rho, setDependence } from "../../www/controls/model-edits.ts";
import { shareOf, stepped, valueAt } from "../../www/controls/track.ts";
import { inUnit } from "../../www/figure/unit.ts";
import { readLink, writeLink } from "../../www/state/link.ts";
import { libraryModel } from "../../www/state/model.ts";
import { initialState } from "../../www/state/state.ts";
import { formatAmount, formatPercent } from "../../www/ui/amounts.ts";

const PLAIN = { unit: "plain", currency: "" };
const DOLLARS = { unit: "money", currency: "$" };
const DECIBELS = { unit: "decibels", currency: "" };

test("amounts are written as people say them", () => {
  for (const [text, ...given] of [
    ["10.84 million", 10_842_900, PLAIN],
    ["1 million", 999_990, PLAIN],
    ["1 billion", 999_999_000, PLAIN],
    ["123,500", 123_456, PLAIN],
    ["0.001235", 0.0012346, PLAIN],
    ["1.2e-9", 1.2e-9, PLAIN],
    ["3e20", 3e20, PLAIN],
    ["-$1,250", -1250, DOLLARS],
    ["CHF\u00a02.5 trillion", 2.5e12, { unit: "money", currency: "CHF" }],
    ["$10.8429000 million", 10_842_900, DOLLARS, 9, { zeros: true }],
    ["-75 dB", 10 ** -7.5, DECIBELS],
    ["0 dB", 1 + 2 ** -52, DECIBELS],
    ["0", 0, DECIBELS],
    ["100", 100, DECIBELS, 4, { linear: true }],
    ["∞", Infinity, DOLLARS],
  ])
    assert.equal(formatAmount(...given), text);
});

test("a probability keeps the digits of its smaller tail, and never rounds to certainty", () => {
  const written = [0, 3.2e-9, 0.025, 0.5, 0.999987, 1 - 2 ** -40, 1].map((p) => formatPercent(p));
  assert.deepEqual(written, ["0%", "3.2e-9", "2.5%", "50%", "99.9987%", "1 − 9.095e-13", "100%"]);
});

test("in dB a lognormal density becomes the normal density of its level", () => {
  const levels = [-20, -8, 0, 3, 16];
  const sigma = (8 * Math.LN10) / 10;
  const normal = (z, sd) => Math.exp(-0.5 * (z / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));
  const x = levels.map((level) => 10 ** (level / 10));
  const series = [{ shape: "line", x, y: x.map((at) => normal(Math.log(at), sigma) / at) }];
  const axes = { x: { label: "x", measures: "sum" }, y: { label: "f", measures: "density" } };
  const shown = inUnit({ ...axes, series }, DECIBELS);
  assert.equal(shown.x.scale, "decibels");
  for (const [index, level] of levels.entries())
    assert.ok(Math.abs(shown.series[0].y[index] / normal(level, 8) - 1) < 1e-12);

  const signed = [{ shape: "line", x: [-1, 1], y: [0.5, 0.5] }];
  assert.deepEqual(inUnit({ ...axes, series: signed }, DECIBELS).series, signed);
});

test("the track of ρ keeps a third for the negative side, and its keys reach both ends", () => {
  for (const n of [2, 3, 4, 7, 20, 30, 2000, 1e6]) {
    const track = { min: -1 / (n - 1), max: 1, step: 0.01, negativeShare: 1 / 3 };
    assert.ok(shareOf(track, 0) > 0.333);
    assert.deepEqual([valueAt(track, -0.1), valueAt(track, 1.1)], [track.min, 1]);
    for (let share = 0; share <= 1; share += 1 / 128)
      assert.ok(Math.abs(shareOf(track, valueAt(track, share)) - share) < 0.012);
    const stops = [track.min];
    while (stops.at(-1) < 1 && stops.length < 999) stops.push(stepped(track, stops.at(-1), 1));
    assert.ok(stops.indexOf(0) >= 15 && stops.length <= 251, `n = ${n}`);
    assert.deepEqual(
      stops.slice(1).map((stop) => stepped(track, stop, -1)),
      stops.slice(0, -1),
    );
  }
});

test("neighbours follow n, stay short in a link, and reach the library as a matrix", () => {
  const chain = count.set(rho.set(setDependence(initialState, "neighbours", 0), -0.5), 3);
  assert.deepEqual(libraryModel(chain.model), {
    n: 3,
    mu: 0,
    sigma: 1,
    corr: [
      [1, -0.5, 0.25],
      [-0.5, 1, -0.5],
      [0.25, -0.5, 1],
    ],
  });
  const long = count.set(chain, 2000);
  assert.ok(writeLink(long).length < 100);
  assert.deepEqual(readLink(writeLink(long)).model, long.model);
  assert.throws(() => count.set(chain, 2001), /at most 2000/);
  assert.throws(() => libraryModel({ ...chain.model, n: 1e6 }), /at most 2000/);
});
