// How an axis behaves in a drag: it holds still until the curve would leave it, and then follows.

import type { Range } from "../compute/protocol.ts";

/** A curve that needs less than this share of an axis is too small to read. */
const LEAST_SHARE = 1 / 4;

const widthOf = ([low, high]: Range) => high - low;

/** A range without this share of it at either end. */
export function trimmed([low, high]: Range, share: number): Range {
  return [low + share * (high - low), high - share * (high - low)];
}

/** Follows one axis through the gestures. */
export class Follower {
  #shown?: Range;
  #hasMoved = false;

  /** Outside a gesture, the axis shows the range that it is given. */
  settle(range: Range): Range {
    this.#hasMoved = false;
    this.#shown = range;
    return range;
  }

  /**
   * The range to show during a gesture. `fitted` is the one that suits the curve, and `core` the
   * part of it that must stay on show. Once the axis has had to move it keeps all of `fitted` on
   * show, so that it glides instead of jumping again.
   */
  follow(fitted: Range, core: Range): Range {
    const shown = this.#shown ?? fitted;
    const needed = this.#hasMoved ? fitted : core;
    const isLeaving = needed[0] < shown[0] || needed[1] > shown[1];
    const widened: Range = isLeaving
      ? [Math.min(shown[0], fitted[0]), Math.max(shown[1], fitted[1])]
      : shown;
    this.#hasMoved ||= isLeaving;
    this.#shown = widthOf(fitted) < LEAST_SHARE * widthOf(widened) ? fitted : widened;
    return this.#shown;
  }
}
