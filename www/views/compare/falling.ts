// The animation of the draws: the first few stack into a bar and drop, and the rest pour in.

import type { Series } from "../../figure/plot.ts";
import { line } from "../../figure/series.ts";
import type { Pen } from "../../ui/pens.ts";
import type { Draw, Draws, Tally } from "./draws.ts";

/** What is on show at one moment. */
export interface Moment {
  tally: Tally;
  draw?: Draw;
  /** The share of the draw's terms that has been stacked. */
  stacked: number;
  /** The share of its way down that it has fallen. */
  fallen: number;
}

const TERM_COLORS = ["violet", "sky", "olive", "pink"] as const;
export const termColor = (index: number) => TERM_COLORS[index % TERM_COLORS.length];

const HISTOGRAM: Pen = { id: "draws", label: "Draws", color: "grey", opacity: 0.8 };

/** The first draw is slow enough to follow, and each later one takes this share of the one before. */
const PACE = { firstMs: 2400, quickening: 0.7, pouringMs: 5000, onArrivalMs: 1600 };
/** The share of a draw's time that is spent stacking it. */
const STACKING = 0.65;
/** Until there are this many draws, each is a brick of fixed size, so that the pile grows. */
const BRICKS = 400;
/** A long sum's terms are stacked in this many runs. */
const MOST_SEGMENTS = 30;

export const lastMoment = ({ tallies }: Draws): Moment => ({
  tally: tallies[tallies.length - 1],
  stacked: 0,
  fallen: 0,
});

/** The histogram when this share of the pouring is done. */
function poured({ first, tallies }: Draws, share: number): Moment | undefined {
  const tally = tallies[first.length + Math.floor((tallies.length - first.length) * share)];
  return tally && { tally, stacked: 0, fallen: 0 };
}

/** As the page opens, the draws only pour in. */
export const momentOnArrival = (draws: Draws, elapsedMs: number) =>
  poured(draws, elapsedMs / PACE.onArrivalMs);

/** `undefined` once the animation is over. */
export function momentAt(draws: Draws, elapsedMs: number): Moment | undefined {
  const { first, tallies } = draws;
  let left = Math.max(elapsedMs, 0);
  for (const [index, draw] of first.entries()) {
    const duration = PACE.firstMs * PACE.quickening ** index;
    if (left < duration) {
      const share = left / duration;
      const fallen = Math.max(0, (share - STACKING) / (1 - STACKING)) ** 2;
      return {
        tally: tallies[index],
        draw,
        stacked: Math.min(1, (1.2 * share) / STACKING),
        fallen,
      };
    }
    left -= duration;
  }
  return poured(draws, left / PACE.pouringMs);
}

/** The height of the bar above a value of the sum. */
type Height = (at: number) => number;

/** The terms end to end from `start`. One that runs backwards drops to a new row. */
function bar({ sum, terms }: Draw, stacked: number, start: number, height: Height): Series[] {
  const sizes = terms.length > 0 ? terms : Float64Array.of(sum - start);
  const run = Math.ceil(sizes.length / MOST_SEGMENTS);
  const count = Math.ceil(sizes.length / run);
  const segments: Series[] = [];
  let from = start;
  for (let index = 0; index < stacked * count; index++) {
    const size = sizes.subarray(index * run, (index + 1) * run).reduce((all, each) => all + each);
    const to = from + size * Math.min(1, stacked * count - index);
    const pen: Pen = { id: "term", label: "", color: termColor(index), width: 11 };
    // A logarithmic axis has no zero for the first term to start from.
    const x = [Math.min(from, to) || Number.MIN_VALUE, Math.max(from, to)];
    segments.push(
      line(
        pen,
        x,
        x.map((at) => (size < 0 ? 0.95 : 1) * height(at)),
      ),
    );
    from = to;
  }
  return segments;
}

/** The histogram, and the draw that is on its way into it. */
export function fallingSeries(
  { edges }: Draws,
  { tally, draw, stacked, fallen }: Moment,
  start: number,
  height: Height,
): Series[] {
  const total = Math.max(tally.total, BRICKS);
  const heights = Array.from(
    tally.counts,
    (count, bin) => count / (total * (edges[bin + 1] - edges[bin])),
  );
  const histogram: Series = {
    shape: "bars",
    pen: HISTOGRAM,
    x: edges,
    y: heights,
    unfitted: true,
    unlisted: true,
  };
  if (!draw) return [histogram];
  const ball: Series = {
    shape: "points",
    pen: { id: "term", label: "", color: "ink", width: 4 },
    x: [draw.sum],
    y: [(1 - fallen) * height(draw.sum) + fallen * (heights[draw.bin] ?? 0)],
  };
  const moving = [...bar(draw, stacked, start, height), ...(stacked === 1 ? [ball] : [])];
  return [histogram, ...moving.map((series) => ({ ...series, decoration: true, unfitted: true }))];
}
