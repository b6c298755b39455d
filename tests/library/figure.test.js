// The parts of a figure that need no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Follower, trimmed } from "../../www/figure/follower.ts";
import { inUnit } from "../../www/figure/unit.ts";
import { tabulate } from "../../www/figure/values.ts";
import { dice } from "../support/dice.js";

const pen = (label) => ({ id: label, label, color: "ink" });
const axes = { x: { label: "x" }, y: { label: "y" } };

test("a table keeps tied points, and stems", () => {
  const series = [
    { shape: "points", pen: pen("Data"), x: [1, 1, 1, 2], y: [5, 6, 7, 8] },
    { shape: "line", pen: pen("Fit"), x: [1, 3], y: [4, 9] },
  ];
  assert.deepEqual(tabulate({ ...axes, series, masses: [{ x: 0, mass: 0.25 }] }), {
    headings: ["x", "Data", "Fit", "Probability at this value"],
    rows: [
      [0, null, null, 0.25],
      [1, 5, 4, null],
      [1, 6, null, null],
      [1, 7, null, null],
      [2, 8, null, null],
      [3, null, 9, null],
    ],
  });
});

test("in a drag an axis holds still until the curve would leave it", () => {
  const follower = new Follower();
  follower.settle([0, 10]);
  assert.deepEqual(follower.follow([0, 14], [2, 9]), [0, 10]);
  assert.deepEqual(follower.follow([0, 4], [1, 2]), [0, 10]);
  assert.deepEqual(follower.follow([0, 20], [4, 12]), [0, 20]);
});

test("no drag takes a curve out of its frame, or shrinks it to a sliver", () => {
  const [follower, roll] = [new Follower(), dice(3)];
  let [centre, width] = [0, 1];
  follower.settle([-1, 1]);
  for (let move = 0; move < 2000; move++) {
    width *= 2 ** ((roll(21) - 10) / 10 - Math.log2(width) / 20);
    centre += (width * (roll(21) - 10)) / 10;
    const fitted = [centre - width, centre + width];
    const core = trimmed(fitted, 0.3);
    const [low, high] = follower.follow(fitted, core);
    assert.ok(low <= core[0] && high >= core[1] && high - low <= 8.001 * width);
  }
});

test("in decibels an error and its axis are both per dB", () => {
  const x = [1, 10];
  const peakOf = { x, y: [0.5, 0.2] };
  const plot = inUnit(
    {
      x: { label: "x", measures: "sum" },
      y: { label: "Error", measures: "density", max: 0.5, peakOf },
      series: [{ shape: "line", pen: pen("Fit"), x, y: [0.1, 0.001] }],
    },
    { unit: "decibels", currency: "" },
  );
  const perDecibel = Math.LN10 / 10;
  assert.ok(Math.abs(plot.series[0].y[1] / (0.001 * 10 * perDecibel) - 1) < 1e-12);
  assert.ok(Math.abs(plot.y.max / (0.2 * 10 * perDecibel) - 1) < 1e-12);
});
