// The ranges that a figure shows: the reader's zoom, or those that a drag holds, or those that fit.

import type { Range } from "../compute/protocol.ts";
import { figures } from "../state/settings.ts";
import type { Page } from "../ui/view.ts";
import { fitX, fitY, isDrawable, positionOf } from "./axes.ts";
import { Follower, trimmed } from "./follower.ts";
import type { Axis, Plot } from "./plot.ts";

type Side = "x" | "y";

/**
 * In a drag, an axis with no `core` holds still until more than this share of the fitted range has
 * left the frame at one end. Along x that spares a curve's thin ends, and along y only its margin.
 */
const SPARE = { x: 0.15, y: 0.045 };

const isSameAxis = (first: Axis | undefined, second: Axis) =>
  first !== undefined && first.scale === second.scale && first.key === second.key;

export class Ranges {
  readonly #page: Page;
  /** The owners of the stored zooms: a group shares its x axis. */
  readonly #owners: Record<Side, string>;
  readonly #followers = { x: new Follower(), y: new Follower() };
  #shown?: { plot: Plot; x: Range };

  constructor(page: Page, id: string, group: string) {
    this.#page = page;
    this.#owners = { x: group, y: id };
  }

  /**
   * The ranges of positions on which to draw a plot. `heights` has the curves that the vertical
   * axis should hold. While one of the plot's own thresholds is dragged, x must not move at all.
   */
  choose(plot: Plot, heights: Plot, isGripped: boolean): Record<Side, Range> {
    const still = isGripped ? this.#heldX(plot) : undefined;
    const x = this.#range("x", plot, fitX(plot), still);
    const y = this.#range("y", plot, fitY(heights, x));
    this.#shown = { plot, x };
    return { x, y };
  }

  /** The x range on show while it is zoomed or held by a drag. Otherwise the fitted range is on show. */
  window(plot: Plot): Range | undefined {
    return this.#zoom("x", plot) ?? this.#heldX(plot);
  }

  isZoomed(plot: Plot): boolean {
    return Boolean(this.#zoom("x", plot) ?? this.#zoom("y", plot));
  }

  /** A side that is left out is fitted again. */
  setZoom(plot: Plot, ranges: Partial<Record<Side, Range>>): void {
    let { zoom } = figures.get(this.#page.state);
    for (const side of ["x", "y"] as const) {
      const axis = this.#zoomName(side, plot);
      const range = ranges[side];
      zoom = zoom.filter((other) => other.axis !== axis);
      if (!range) continue;
      // Five digits beyond those that the two ends share keep a link short.
      const shared = Math.log10(Math.max(...range.map(Math.abs)) / (range[1] - range[0]));
      const digits = Math.min(17, 5 + Math.ceil(shared));
      const [from, to] = range.map((end) => Number(end.toPrecision(digits)));
      zoom.push({ axis, from, to });
    }
    this.#page.update((state) => figures.set(state, { zoom }));
  }

  #range(side: Side, plot: Plot, fitted: Range, still?: Range): Range {
    const follower = this.#followers[side];
    const fixed = this.#zoom(side, plot) ?? still;
    if (fixed) return follower.settle(fixed);
    if (!this.#isHeld(side, plot)) return follower.settle(fitted);
    const core = plot[side].core?.map((end) => positionOf(plot[side], end)) as Range | undefined;
    return follower.follow(fitted, core ?? trimmed(fitted, SPARE[side]));
  }

  #isHeld(side: Side, plot: Plot): boolean {
    return this.#page.isHeld && isSameAxis(this.#shown?.plot[side], plot[side]);
  }

  #heldX(plot: Plot): Range | undefined {
    return this.#isHeld("x", plot) ? this.#shown?.x : undefined;
  }

  /** An axis's name among the stored zooms. One scale's zoom means nothing on another. */
  #zoomName(side: Side, plot: Plot): string {
    return `${this.#owners[side]}.${side}.${plot[side].scale ?? "linear"}`;
  }

  #zoom(side: Side, plot: Plot): Range | undefined {
    const name = this.#zoomName(side, plot);
    const zoom = figures.get(this.#page.state).zoom.find(({ axis }) => axis === name);
    return zoom && isDrawable([zoom.from, zoom.to]) ? [zoom.from, zoom.to] : undefined;
  }
}
