// The vertical lines on a plot that can be dragged.

import { holdWhileUsed } from "../controls/gesture.ts";
import { ariaNumber } from "../controls/slider.ts";
import { h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { positionOf, sharedDigits, valueAt } from "./axes.ts";
import { gripText } from "./draw.ts";
import { pixelOf, type Surface } from "./surface.ts";

/** How far a key moves a threshold, as a share of the axis. */
const KEY_SHARES: Record<string, number> = {
  ArrowLeft: -0.01,
  ArrowDown: -0.01,
  ArrowRight: 0.01,
  ArrowUp: 0.01,
  PageDown: -0.1,
  PageUp: 0.1,
  Home: -1,
  End: 1,
};

class Grip {
  readonly #label = h("span");
  readonly element = h("div", { class: "threshold", role: "slider", tabindex: 0 }, this.#label);
  readonly #index: number;
  #surface?: Surface;
  #position = 0;

  constructor(page: Page, area: HTMLElement, index: number) {
    const { element } = this;
    this.#index = index;
    holdWhileUsed(page, element);
    element.addEventListener("pointerdown", (event) => {
      event.stopPropagation();
      element.setPointerCapture(event.pointerId);
    });
    element.addEventListener("pointermove", (event) => {
      event.stopPropagation();
      if (!this.#surface || !element.hasPointerCapture(event.pointerId)) return;
      this.#move(this.#surface, this.#surface.positionAt(pixelOf(event, area)).x);
    });
    element.addEventListener("keydown", (event) => {
      if (!this.#surface || !Object.hasOwn(KEY_SHARES, event.key)) return;
      event.preventDefault();
      const [low, high] = this.#surface.viewport.x;
      this.#move(
        this.#surface,
        Math.min(high, Math.max(low, this.#position + KEY_SHARES[event.key] * (high - low))),
      );
    });
  }

  /** Moves to a round value, no coarser than a pixel or two. */
  #move(surface: Surface, position: number): void {
    const { plot, x } = surface.viewport;
    const unit = 10 ** Math.floor(Math.log10((x[1] - x[0]) / 250));
    const value = valueAt(plot.x, Math.round(position / unit) * unit);
    const round = Number(
      value.toPrecision(plot.x.scale === "log" ? 4 + sharedDigits(plot.x, x) : 13),
    );
    this.show(surface, round);
    plot.thresholds?.[this.#index].move(round);
  }

  show(surface: Surface, value: number, text = gripText(surface.viewport, value)): void {
    const { plot, x } = surface.viewport;
    const { element } = this;
    const label = plot.thresholds?.[this.#index].label ?? "";
    this.#surface = surface;
    this.#position = positionOf(plot.x, value);
    setText(this.#label, text);
    element.ariaValueText = text;
    element.hidden = !Number.isFinite(this.#position);
    element.classList.toggle("beyond", !surface.showsX(this.#position));
    element.ariaLabel = label;
    element.ariaValueNow = ariaNumber(value);
    element.ariaValueMin = ariaNumber(Math.min(value, valueAt(plot.x, x[0])));
    element.ariaValueMax = ariaNumber(Math.max(value, valueAt(plot.x, x[1])));
    const { left, right, top, bottom, gripTops } = surface.frame;
    const pixel = surface.pixelX(this.#position);
    Object.assign(element.style, {
      left: `${pixel}px`,
      top: `${top}px`,
      height: `${bottom - top}px`,
    });
    this.#label.style.top = `${gripTops[this.#index] - top}px`;
    element.style.setProperty("--along", `${(100 * (pixel - left)) / (right - left)}%`);
  }
}

/** Returns the function that brings the grips in line with a newly drawn plot. */
export function thresholdGrips(page: Page, area: HTMLElement): (surface: Surface) => void {
  const grips: Grip[] = [];
  return (surface) => {
    const { thresholds = [] } = surface.viewport.plot;
    for (const spare of grips.splice(thresholds.length)) spare.element.remove();
    for (const [index, { x, text }] of thresholds.entries()) {
      if (index === grips.length) {
        grips.push(new Grip(page, area, index));
        area.append(grips[index].element);
      }
      grips[index].show(surface, x, text);
    }
  };
}
