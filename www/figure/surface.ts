// A drawn plot as the pointer and the keys meet it.

import type { Range } from "../compute/protocol.ts";
import type { Frame, Viewport } from "./draw.ts";

export interface Point {
  x: number;
  y: number;
}

const along = ([low, high]: Range, fraction: number) =>
  low + (high - low) * Math.min(1, Math.max(0, fraction));
const fractionOf = ([low, high]: Range, position: number) => (position - low) / (high - low);

/** Maps between CSS pixels on the canvas and positions along the axes. */
export class Surface {
  readonly viewport: Viewport;
  readonly frame: Frame;

  constructor(viewport: Viewport, frame: Frame) {
    this.viewport = viewport;
    this.frame = frame;
  }

  pixelX(position: number): number {
    return along([this.frame.left, this.frame.right], fractionOf(this.viewport.x, position));
  }

  pixelY(position: number): number {
    return along([this.frame.bottom, this.frame.top], fractionOf(this.viewport.y, position));
  }

  /** The nearest point inside the axes. */
  positionAt(pixel: Point): Point {
    const { left, right, top, bottom } = this.frame;
    return {
      x: along(this.viewport.x, fractionOf([left, right], pixel.x)),
      y: along(this.viewport.y, fractionOf([bottom, top], pixel.y)),
    };
  }

  showsX(position: number): boolean {
    return Math.abs(fractionOf(this.viewport.x, position) - 0.5) <= 0.5 + 1e-9;
  }
}

export function pixelOf(event: MouseEvent, area: HTMLElement): Point {
  const { left, top } = area.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/** Puts an overlay between two corners. */
export function place(element: HTMLElement, from: Point, to: Point): void {
  element.style.left = `${Math.min(from.x, to.x)}px`;
  element.style.top = `${Math.min(from.y, to.y)}px`;
  element.style.width = `${Math.abs(to.x - from.x)}px`;
  element.style.height = `${Math.abs(to.y - from.y)}px`;
}
