// A plot on the page: a canvas in a figure, with its legend, read-out, zoom and exports.

import type { Range } from "../compute/protocol.ts";
import { figures } from "../state/settings.ts";
import { units } from "../state/units.ts";
import { formatPercent } from "../ui/amounts.ts";
import { assign, button, type Child, h, setText } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { currentTheme, onAppearanceChange } from "../ui/theme.ts";
import type { Page } from "../ui/view.ts";
import { fitX, fitY, formatValue, isDrawable, sharedDigits, valueAt } from "./axes.ts";
import { paint, type Sheet, type Viewport } from "./draw.ts";
import { exportMenu } from "./export.ts";
import { KEYS_HELP, listen, type Zoomable, zoomBy } from "./gestures.ts";
import { createLegend, isHidden } from "./legend.ts";
import { Pins } from "./pins.ts";
import type { Axis, Plot, Series } from "./plot.ts";
import { Readout } from "./readout.ts";
import { Surface } from "./surface.ts";
import { thresholdGrips } from "./thresholds.ts";
import { inUnit } from "./unit.ts";
import { listed } from "./values.ts";

export interface FigureOptions {
  /** Unique on the whole site. It names exported files, and the figure's zoom in links. */
  id: string;
  title: string;
  /** Figures of one group share their hidden curves and the zoom of their x axis. */
  group?: string;
  /** False for a figure that goes by the legend of another in its group, or needs none. */
  legend?: boolean;
  /** Tells the worker which x range is on show, through `context.window(group ?? id)`. */
  resample?: boolean;
  /** Small controls to put beside the title. */
  tools?: Child[];
}

function summarise({ plot, x }: Viewport): string {
  const [from, to] = x.map((position) =>
    formatValue(plot.x, valueAt(plot.x, position), 3 + sharedDigits(plot.x, x)),
  );
  const curves = plot.heat
    ? [plot.heat.colors.label]
    : [...new Set(listed(plot).map(({ pen }) => pen.label))];
  const masses = (plot.masses ?? []).map(
    ({ x, mass }) => `a probability of ${formatPercent(mass)} at ${formatValue(plot.x, x)}`,
  );
  return `${plot.y.label} against ${plot.x.label}, from ${from} to ${to}. It shows: ${[...curves, ...masses].join("; ")}.`;
}

/** The figures of each group. */
const groups = new Map<string, Figure[]>();

export class Figure implements Zoomable {
  readonly element: HTMLElement;
  surface?: Surface;
  readonly #page: Page;
  readonly #id: string;
  readonly #group: string;
  readonly #title: string;
  readonly #canvas = h("canvas", { role: "img", "aria-label": "An empty plot" });
  readonly #area: HTMLElement;
  readonly #readout = new Readout();
  readonly #blank = h("p", { class: "hint blank" });
  readonly #reset = button("Reset zoom", () => this.resetZoom(), {
    class: "quiet reset",
    hidden: true,
  });
  readonly #legend;
  readonly #showGrips;
  readonly #pins = new Pins(
    () => ({ plot: this.#given, lines: this.#lines() }),
    () => this.#restate(),
  );
  /** The plot as the view made it, and with its pinned curves in the page's unit. */
  #given?: Plot;
  #plot?: Plot;
  #sheet?: Omit<Sheet, "isDark">;

  constructor(
    page: Page,
    { id, title, group = id, legend = true, resample, tools = [] }: FigureOptions,
  ) {
    this.#page = page;
    this.#id = id;
    this.#group = group;
    groups.set(group, [...(groups.get(group) ?? []), this]);
    this.#title = title;
    this.#legend = createLegend(page, group);
    const attributes = {
      class: "plot",
      tabindex: 0,
      role: "group",
      "aria-label": `${title}. ${KEYS_HELP}`,
    };
    this.#area = h("div", attributes, this.#canvas, this.#blank, ...this.#readout.elements);
    this.#showGrips = thresholdGrips(page, this.#area);
    const caption = h(
      "figcaption",
      { class: "caption" },
      h("h2", {}, title),
      ...tools,
      this.#toolbar(),
    );
    this.element = h("figure", { id }, caption, this.#legend.element, this.#area);
    this.#legend.element.classList.toggle("spare", !legend);

    listen(this.#area, this, this.#readout);
    new ResizeObserver(() => this.#resize()).observe(this.#area);
    onAppearanceChange(() => this.#resize());
    if (resample) page.windows.set(group, () => this.#window());
    let seen = figures.get(page.state);
    let seenUnits = units.get(page.state);
    let wasHeld = false;
    page.watch((state) => {
      if (units.get(state) !== seenUnits) this.#restate();
      else if (figures.get(state) !== seen || (wasHeld && !page.isHeld)) this.#draw();
      [seen, seenUnits, wasHeld] = [figures.get(state), units.get(state), page.isHeld];
    });
  }

  show(plot: Plot): void {
    this.#given = plot;
    this.#restate();
  }

  #restate(): void {
    if (!this.#given) return;
    this.#plot = inUnit(this.#pins.addTo(this.#given), units.get(this.#page.state));
    assign(this.#pins.element, { hidden: this.#given.heat !== undefined });
    this.#draw();
  }

  #isOn = ({ pen }: Series) => !isHidden(this.#page.state, this.#group, pen);

  #lines(): Series[] {
    const all = this.#given ? listed(this.#given) : [];
    return all.filter((series) => series.shape === "line" && this.#isOn(series));
  }

  zoomTo(x: Range, y?: Range): void {
    if (isDrawable(x)) this.#setZoom({ x, y: y && isDrawable(y) ? y : undefined });
  }

  resetZoom(): void {
    if (document.activeElement === this.#reset) this.#area.focus();
    this.#setZoom({});
  }

  #toolbar(): HTMLElement {
    const exported = () =>
      this.surface && { id: this.#id, title: this.#title, viewport: this.surface.viewport };
    return h(
      "div",
      { class: "figure-tools" },
      this.#reset,
      iconButton("plus", "Zoom in", () => zoomBy(this, 0.5)),
      iconButton("minus", "Zoom out", () => zoomBy(this, 2)),
      this.#pins.element,
      exportMenu(exported),
    );
  }

  /** An axis's name among the stored zooms. One scale's zoom means nothing on another. */
  #axisName(side: "x" | "y", axis: Axis): string {
    return `${side === "x" ? this.#group : this.#id}.${side}.${axis.scale ?? "linear"}`;
  }

  #zoom(side: "x" | "y", plot: Plot): Range | undefined {
    const name = this.#axisName(side, plot[side]);
    const zoom = figures.get(this.#page.state).zoom.find(({ axis }) => axis === name);
    return zoom && isDrawable([zoom.from, zoom.to]) ? [zoom.from, zoom.to] : undefined;
  }

  #setZoom(ranges: { x?: Range; y?: Range }): void {
    const plot = this.#plot;
    if (!plot) return;
    let { zoom } = figures.get(this.#page.state);
    for (const side of ["x", "y"] as const) {
      const axis = this.#axisName(side, plot[side]);
      const range = ranges[side];
      zoom = zoom.filter((other) => other.axis !== axis);
      if (!range) continue;
      const digits = Math.min(
        17,
        5 + Math.ceil(Math.log10(Math.max(...range.map(Math.abs)) / (range[1] - range[0]))),
      );
      const [from, to] = range.map((end) => Number(end.toPrecision(digits)));
      zoom.push({ axis, from, to });
    }
    this.#page.update((state) => figures.set(state, { zoom }));
  }

  /** The ranges to keep while a gesture lasts, unless it changed what an axis measures. */
  #held(side: "x" | "y", plot: Plot): Range | undefined {
    const before = this.#page.isHeld ? this.surface?.viewport : undefined;
    return before?.plot[side].scale === plot[side].scale ? before?.[side] : undefined;
  }

  #window(): Range | undefined {
    const plot = this.#plot;
    const range = plot && (this.#zoom("x", plot) ?? this.#held("x", plot));
    return range && [valueAt(plot.x, range[0]), valueAt(plot.x, range[1])];
  }

  #resize(): void {
    this.#sheet = undefined;
    this.#draw();
  }

  #measure(): Omit<Sheet, "isDark"> | undefined {
    const { clientWidth: width, clientHeight: height } = this.#area;
    if (width === 0 || height === 0) return undefined;
    const { fontSize, fontFamily } = getComputedStyle(this.#area);
    // The canvas is not stretched, so that its pixels are the screen's.
    this.#canvas.style.width = `${width}px`;
    this.#canvas.style.height = `${height}px`;
    return { width, height, fontSize: Number.parseFloat(fontSize), fontFamily, isFile: false };
  }

  #others(): Figure[] {
    return groups.get(this.#group)?.filter((other) => other !== this && other.#sheet) ?? [];
  }

  #leftOfOthers(): number {
    return Math.max(0, ...this.#others().map(({ surface }) => surface?.frame.neededLeft ?? 0));
  }

  /** Draws, and keeps the group's axes in line with each other. */
  #draw(): void {
    this.#paint();
    for (const other of this.#others()) {
      const frame = other.surface?.frame;
      if (frame && frame.left !== Math.max(frame.neededLeft, other.#leftOfOthers())) other.#paint();
    }
  }

  #paint(): void {
    const whole = this.#plot;
    if (!whole) return;
    this.#legend.show(listed(whole).filter(({ pinned }) => !pinned));
    this.#sheet ??= this.#measure();
    if (!this.#sheet) return;
    const plot = { ...whole, series: whole.series.filter(this.#isOn) };
    const isBlank = listed(plot).length === 0 && listed(whole).length > 0;
    const [zoomX, zoomY] = [this.#zoom("x", plot), this.#zoom("y", plot)];
    const x = zoomX ?? this.#held("x", plot) ?? fitX(whole);
    const viewport = {
      plot,
      x,
      y: zoomY ?? this.#held("y", plot) ?? fitY(isBlank ? whole : plot, x),
    };
    const sheet = {
      ...this.#sheet,
      isDark: currentTheme() === "dark",
      leastLeft: this.#leftOfOthers(),
    };
    this.surface = new Surface(viewport, paint(this.#canvas, viewport, sheet, devicePixelRatio));
    this.#canvas.ariaLabel = plot.summary ?? summarise(viewport);
    setText(this.#blank, isBlank ? "Its curves are switched off in the legend." : "");
    this.#reset.hidden = !zoomX && !zoomY;
    this.#area.classList.toggle("pickable", plot.heat?.pick !== undefined);
    this.#showGrips(this.surface);
    if (this.#readout.at) this.#readout.show(this.surface, this.#readout.at);
  }
}
