// Curves that stay on a figure as they were, to compare with while the sliders move on.

import { button, h } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { swatch } from "../ui/pens.ts";
import { popupMenu } from "../ui/popup.ts";
import type { Axis, Plot, Series } from "./plot.ts";

const OPACITY = 0.5;

interface Pin {
  series: Series;
  /** The axes on which it was drawn. */
  x: Axis;
  y: Axis;
  /** The step of a lesson in which it was pinned, if any. It shows nowhere else. */
  lessonStep?: string;
}

const takesLogs = ({ scale }: Axis) => scale === "log10";

/** A figure may turn to another quantity, on which a pinned curve would mean nothing. */
const belongsOn = (plot: Plot, { x, y }: Pin) =>
  y.label === plot.y.label &&
  x.symbol === plot.x.symbol &&
  takesLogs(x) === takesLogs(plot.x) &&
  takesLogs(y) === takesLogs(plot.y);

export class Pins {
  readonly element: HTMLElement;
  readonly #opener = iconButton("pin", "Pin a curve for comparison", () => {});
  #pins: Pin[] = [];

  /** `current` gives the plot as the view made it, with the lines that are on show. */
  constructor(
    current: () => { plot?: Plot; lines: Series[]; lessonStep?: string },
    redraw: () => void,
  ) {
    const change = (pins: Pin[]) => {
      this.#pins = pins;
      redraw();
    };
    this.element = popupMenu(this.#opener, () => {
      const { plot, lines, lessonStep } = current();
      const elsewhere = this.#pins.filter((pin) => pin.lessonStep !== lessonStep);
      const item = (line: Series) =>
        button(h("span", {}, swatch(line.pen), `Pin ${line.pen.label}`), () => {
          if (!plot) return;
          change([...this.#pins, { series: this.#copy(line), x: plot.x, y: plot.y, lessonStep }]);
        });
      return [
        ...lines.map(item),
        elsewhere.length < this.#pins.length &&
          button("Remove the pinned curves", () => change(elsewhere)),
      ];
    });
  }

  #copy({ pen, x, y }: Series): Series {
    const id = `pinned-${pen.id}`;
    const earlier = this.#pins.filter(({ series }) => series.pen.id === id).length;
    const label = `${pen.label}, pinned${earlier > 0 ? ` ${earlier + 1}` : ""}`;
    return {
      shape: "line",
      pen: { ...pen, id, label, short: undefined, opacity: OPACITY },
      x: Float64Array.from(x),
      y: Float64Array.from(y),
      labelled: true,
      pinned: true,
    };
  }

  /** The plot with its pinned curves. Its y axis may rise as high as it could when they were pinned. */
  addTo(plot: Plot, lessonStep: string | undefined): Plot {
    const pins = this.#pins.filter((pin) => pin.lessonStep === lessonStep && belongsOn(plot, pin));
    this.#opener.classList.toggle("active", pins.length > 0);
    if (pins.length === 0) return plot;
    const axes = [plot.y, ...pins.map(({ y }) => y)];
    const highest = (key: "max" | "ceiling") =>
      plot.y[key] && Math.max(...axes.map((axis) => axis[key] ?? -Infinity));
    return {
      ...plot,
      y: { ...plot.y, max: highest("max"), ceiling: highest("ceiling") },
      series: [...plot.series, ...pins.map(({ series }) => series)],
    };
  }
}
