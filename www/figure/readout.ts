// The cursor on a plot, with the value of every curve under it.

import { grid } from "../compute/context.ts";
import { type Child, fill, h } from "../ui/dom.ts";
import { swatch } from "../ui/pens.ts";
import { withPowers } from "../ui/powers.ts";
import { formatValue, positionOf, positions, sharedDigits, valueAt } from "./axes.ts";
import type { Axis, Heat } from "./plot.ts";
import { type Point, place, type Surface } from "./surface.ts";
import { abscissas, listed, nearest } from "./values.ts";

/** A curve has a value at the cursor if one of its points lies within this many pixels. */
const REACH = 10;

/** The arrow keys cross a plot in about this many steps. */
const KEY_STEPS = 50;

const row = (value: string, ...name: Child[]) =>
  h("div", {}, h("span", {}, ...name), " ", h("b", {}, ...withPowers(value)), " ");
const axisRow = (axis: Axis, value: number, digits = 4) =>
  row(formatValue(axis, value, digits), axis.symbol ?? axis.label);

export class Readout {
  readonly #cursor = h("div", { class: "cursor", hidden: true });
  readonly #box = h("div", { class: "readout", hidden: true, "aria-hidden": "true" });
  readonly #speech = h("div", { class: "unseen", "aria-live": "polite" });
  readonly elements = [this.#cursor, this.#box, this.#speech];
  /** The position of the cursor, while there is one. */
  at?: Point;

  hide(): void {
    this.at = undefined;
    this.#cursor.hidden = this.#box.hidden = true;
  }

  /** Puts the cursor on the plotted point or cell that is nearest to a position. */
  show(surface: Surface, target: Point): void {
    const { heat, scatter } = surface.viewport.plot;
    const rows = this.#read(surface, target);
    if (!rows || !this.at) {
      this.hide();
      return;
    }
    const { left, right, top, bottom } = surface.frame;
    const [x, y] = [surface.pixelX(this.at.x), surface.pixelY(this.at.y)];
    const isPoint = Boolean(heat || scatter);
    place(this.#cursor, { x, y: isPoint ? y : top }, { x, y: isPoint ? y : bottom });
    this.#cursor.classList.toggle("ring", isPoint);
    fill(this.#box, ...rows);
    this.#box.style.setProperty("--at", `${x}px`);
    this.#box.style.setProperty("--width", `${right}px`);
    this.#box.classList.toggle("to-the-left", x > (left + right) / 2);
    this.#cursor.hidden = this.#box.hidden = false;
  }

  /** Moves the cursor by whole points or cells, and reads the values aloud. */
  step(surface: Surface, right: number, up: number): void {
    const { plot, x, y } = surface.viewport;
    const from = this.at ?? { x: (x[0] + x[1]) / 2, y: (y[0] + y[1]) / 2 };
    const move = (stops: ArrayLike<number>, start: number, steps: number) => {
      const stride = plot.heat ? 1 : Math.ceil(stops.length / KEY_STEPS);
      return stops[Math.min(stops.length - 1, Math.max(0, nearest(stops, start) + steps * stride))];
    };
    const [across, heights] = this.#keyStops(surface);
    this.show(surface, {
      x: move(across, from.x, right),
      y: heights ? move(heights, from.y, up) : from.y,
    });
    this.#speech.textContent = this.#box.textContent;
  }

  pick(surface: Surface): void {
    const { plot } = surface.viewport;
    if (!plot.heat || !this.at) return;
    const [column, line] = this.#cell(surface, plot.heat, this.at);
    plot.heat.pick?.(plot.heat.x[column], plot.heat.y[line]);
  }

  /** The positions at which the arrow keys stop: along x, and along y if they move that way too. */
  #keyStops(surface: Surface): Float64Array[] {
    const { plot, x, y } = surface.viewport;
    if (plot.heat) return [positions(plot.x, plot.heat.x), positions(plot.y, plot.heat.y)];
    return plot.scatter ? [grid(x, KEY_STEPS), grid(y, KEY_STEPS)] : [this.#stops(surface)];
  }

  #read(surface: Surface, target: Point): HTMLElement[] | undefined {
    const { plot } = surface.viewport;
    if (plot.heat) return this.#readCell(surface, plot.heat, target);
    if (!plot.scatter) return this.#readCurves(surface, target);
    this.at = target;
    return (["x", "y"] as const).map((side) =>
      axisRow(plot[side], valueAt(plot[side], target[side]), 3),
    );
  }

  #stops(surface: Surface): Float64Array {
    const { plot } = surface.viewport;
    const all = new Set(listed(plot).flatMap(abscissas));
    return positions(plot.x, [...all])
      .filter((x) => surface.showsX(x))
      .sort();
  }

  #cell({ viewport: { plot } }: Surface, heat: Heat, target: Point): [number, number] {
    return [
      nearest(positions(plot.x, heat.x), target.x),
      nearest(positions(plot.y, heat.y), target.y),
    ];
  }

  #readCell(surface: Surface, heat: Heat, target: Point): HTMLElement[] {
    const { plot } = surface.viewport;
    const [column, line] = this.#cell(surface, heat, target);
    const [x, y] = [heat.x[column], heat.y[line]];
    this.at = { x: positionOf(plot.x, x), y: positionOf(plot.y, y) };
    return [
      axisRow(plot.x, x),
      axisRow(plot.y, y),
      axisRow(heat.colors, heat.values[line * heat.x.length + column]),
    ];
  }

  #readCurves(surface: Surface, target: Point): HTMLElement[] | undefined {
    const { plot } = surface.viewport;
    const stops = this.#stops(surface);
    const x = stops[nearest(stops, target.x)];
    if (x === undefined) return undefined;
    this.at = { x, y: target.y };
    const rows = listed(plot).flatMap((series) => {
      const places = positions(plot.x, abscissas(series));
      const index = nearest(places, x);
      const isNear =
        series.shape === "bars" ||
        Math.abs(surface.pixelX(places[index]) - surface.pixelX(x)) <= REACH;
      if (index < 0 || !isNear) return [];
      return [
        row(
          formatValue(plot.y, series.y[index]),
          swatch(series.pen, series.shape),
          series.pen.label,
        ),
      ];
    });
    const digits = 4 + sharedDigits(plot.x, surface.viewport.x);
    return [axisRow(plot.x, valueAt(plot.x, x), digits), ...rows];
  }
}
