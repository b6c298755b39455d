import { binOf, largest } from "../../../compute/curves.ts";
import type { Axis, Plot, Series, Threshold } from "../../../figure/plot.ts";
import { line } from "../../../figure/series.ts";
import type { Pile } from "../../../lib/unstable/rare-event.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import type { Simulation } from "./compute.ts";

const PLAIN: Pen = { id: "plain", label: "Plain draws", color: "orange" };
const TILTED: Pen = { ...PENS.importanceSampling, label: "Tilted draws", short: undefined };

/** The radius of a draw that counts, from the lightest to one on the threshold, and of one that does not. */
const SIZES = { least: 0.4, onThreshold: 2.5, missed: 0.7 };

/** Multiples of this, less their whole parts, spread evenly from 0 to 1 however many are taken. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** As shares of the plain law's width: the room left of the threshold, and what is cut off on the right. */
const ROOM = { left: 0.26, right: 0.12 };

/** The first `count` draws as dots that fill their density. Those at or below `t` count, by their areas. */
function dots(pile: Pile, pen: Pen, t: number, count: number): Series[] {
  const all = Array.from(pile.draws.subarray(0, count), (x, index) => ({
    x,
    y: (((index + 1) * GOLDEN_RATIO) % 1) * (pile.density[binOf(pile.points, x)] ?? 0),
    size: Math.max(SIZES.least, SIZES.onThreshold * Math.sqrt(pile.weights[index])),
  })).sort((first, second) => first.x - second.x);
  const series = (draws: typeof all, opacity: number): Series => ({
    shape: "points",
    pen: { ...pen, opacity },
    x: draws.map(({ x }) => x),
    y: draws.map(({ y }) => y),
    sizes: draws.map(({ x, size }) => (x <= t ? size : SIZES.missed)),
    decoration: true,
  });
  const [hits, misses] = [all.filter(({ x }) => x <= t), all.filter(({ x }) => x > t)];
  return [series(misses, 0.45), series(hits, 0.65)];
}

const peakOf = ({ points, density }: Pile) => points[density.indexOf(largest(density))];

/** It stays as θ changes, so that the tilted pile is seen to move, until that pile would leave it. */
function sumAxis({ offset, threshold, plain: { points }, tilted }: Simulation): Axis {
  const end = points[points.length - 1];
  const width = end / points[0];
  const isShifted = offset !== 0;
  return {
    label: isShifted ? "Value of the sum, less its constant part" : "Value of the sum, x",
    symbol: isShifted ? "x − constant" : "x",
    scale: "log",
    measures: "sum",
    min: Math.min((threshold - offset) / width ** ROOM.left, ...tilted.draws),
    max: end / width ** ROOM.right,
  };
}

export function pilesPlot(simulation: Simulation, count: number, move: Threshold["move"]): Plot {
  const { plain, tilted, offset } = simulation;
  const t = simulation.threshold - offset;
  const piles = [
    [plain, PLAIN],
    [tilted, TILTED],
  ] as const;
  const top = 1.2 * Math.max(largest(plain.density), largest(tilted.density));
  return {
    x: sumAxis(simulation),
    y: { label: "Density of log x", min: 0, max: top },
    series: piles.flatMap(([pile, pen]) => [
      ...dots(pile, pen, t, count),
      { ...line(pen, pile.points, pile.density), labelled: peakOf(pile) },
    ]),
    thresholds: [{ label: "The threshold", x: t, move: (x) => move(x + offset) }],
  };
}

export function estimatesPlot({ plain, tilted, exact }: Simulation, count: number): Plot {
  const last = plain.estimates.length;
  const draws = Float64Array.from({ length: count }, (_, index) => index + 1);
  const running = ({ estimates }: Pile, pen: Pen): Series[] => [
    line({ ...pen, width: 2.2 }, draws, estimates.subarray(0, count)),
    { shape: "points", pen, x: [count], y: [estimates[count - 1]], decoration: true },
  ];
  // Early estimates may leave the plot, but not the two that the sentences quote.
  const top = Math.max(2 * exact, plain.estimates[count - 1], tilted.estimates[count - 1]);
  return {
    x: { label: "Number of draws", symbol: "draws", scale: "integer", min: 0, max: 1.02 * last },
    y: { label: "Probability", min: -0.075 * top, max: 1.1 * top, key: top },
    series: [
      line({ ...PENS.exact, width: 1.4 }, [0, last], [exact, exact]),
      ...running(plain, PLAIN),
      ...running(tilted, TILTED),
    ],
  };
}
