// A plot on the page: a canvas in a figure, with its legend, read-out, zoom and exports.

import type { Range } from "../compute/protocol.ts";
import { display, figures } from "../state/settings.ts";
import { units } from "../state/units.ts";
import { formatPercent } from "../ui/amounts.ts";
import { assign, button, type Child, h, setText } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { currentTheme, onAppearanceChange } from "../ui/theme.ts";
import type { Page } from "../ui/view.ts";
import { formatValue, isDrawable, sharedDigits, valueAt } from "./axes.ts";
import { paint, type Sheet, type Viewport } from "./draw.ts";
import { exportMenu } from "./export.ts";
import { KEYS_HELP, listen, type Zoomable, zoomBy } from "./gestures.ts";
import { createLegend, isHidden } from "./legend.ts";
import { Pins } from "./pins.ts";
import type { Plot, Series } from "./plot.ts";
import { Ranges } from "./ranges.ts";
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
  /** Further controls among the zoom and export buttons, which show on hover or focus. */
  quietTools?: Child[];
  /** An element to lay over the plot. `show` is called whenever the plot has been drawn. */
  overlay?: { element: HTMLElement; show(surface: Surface): void };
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

/** The figure whose element this is. */
export function figureOf(element: Element): Figure | undefined {
  return [...groups.values()].flat().find((figure) => figure.element === element);
}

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
  readonly #overlay: FigureOptions["overlay"];
  readonly #ranges: Ranges;
  readonly #pins = new Pins(
    () => ({ plot: this.#given, lines: this.#lines(), lessonStep: this.#lessonStep() }),
    () => this.#restate(),
  );
  /** The plot as the view made it, and with its pinned curves in the page's unit. */
  #given?: Plot;
  #plot?: Plot;
  #sheet?: Omit<Sheet, "isDark">;

  constructor(page: Page, options: FigureOptions) {
    const { id, title, group = id, legend = true, resample, tools = [], overlay } = options;
    this.#page = page;
    this.#id = id;
    this.#group = group;
    groups.set(group, [...(groups.get(group) ?? []), this]);
    this.#title = title;
    this.#overlay = overlay;
    this.#ranges = new Ranges(page, id, group);
    this.#legend = createLegend(page, group);
    const attributes = {
      class: "plot",
      tabindex: 0,
      role: "group",
      "aria-label": `${title}. ${KEYS_HELP}`,
    };
    this.#area = h("div", attributes, this.#canvas, this.#blank, ...this.#readout.elements);
    if (overlay) this.#area.append(overlay.element);
    this.#showGrips = thresholdGrips(page, this.#area);
    const toolbar = this.#toolbar(options.quietTools ?? []);
    const caption = h("figcaption", { class: "caption" }, h("h2", {}, title), ...tools, toolbar);
    this.element = h("figure", { id }, caption, this.#legend.element, this.#area);
    this.#legend.element.classList.toggle("spare", !legend);

    listen(this.#area, this, this.#readout);
    new ResizeObserver(() => this.#resize()).observe(this.#area);
    onAppearanceChange(() => this.#resize());
    if (resample) page.windows.set(group, () => this.#window());
    const inputs = () => ({
      figures: figures.get(page.state),
      units: units.get(page.state),
      lessonStep: this.#lessonStep(),
      isHeld: page.isHeld,
    });
    let seen = inputs();
    page.watch(() => {
      const before = seen;
      seen = inputs();
      if (seen.units !== before.units || seen.lessonStep !== before.lessonStep) this.#restate();
      else if (seen.figures !== before.figures || (before.isHeld && !seen.isHeld)) this.#draw();
    });
  }

  show(plot: Plot): void {
    this.#given = plot;
    this.#restate();
  }

  #restate(): void {
    if (!this.#given) return;
    const pinned = this.#pins.addTo(this.#given, this.#lessonStep());
    this.#plot = inUnit(pinned, units.get(this.#page.state));
    assign(this.#pins.element, { hidden: this.#given.heat !== undefined });
    this.#draw();
  }

  #lessonStep(): string | undefined {
    const { lesson } = display.get(this.#page.state);
    return lesson ? `${lesson.id}/${lesson.step}` : undefined;
  }

  #isOn = ({ pen }: Series) => !isHidden(this.#page.state, this.#group, pen);

  #lines(): Series[] {
    const all = this.#given ? listed(this.#given) : [];
    return all.filter((series) => series.shape === "line" && this.#isOn(series));
  }

  zoomTo(x: Range, y?: Range): void {
    if (!this.#plot || !isDrawable(x)) return;
    this.#ranges.setZoom(this.#plot, { x, y: y && isDrawable(y) ? y : undefined });
  }

  resetZoom(): void {
    if (document.activeElement === this.#reset) this.#area.focus();
    if (this.#plot) this.#ranges.setZoom(this.#plot, {});
  }

  hold(): () => void {
    return this.#page.hold();
  }

  #toolbar(further: Child[]): HTMLElement {
    const exported = () =>
      this.surface && { id: this.#id, title: this.#title, viewport: this.surface.viewport };
    const tools = h(
      "div",
      { class: "on-demand" },
      ...further,
      iconButton("plus", "Zoom in", () => zoomBy(this, 0.5)),
      iconButton("minus", "Zoom out", () => zoomBy(this, 2)),
      this.#pins.element,
      exportMenu(exported),
    );
    return h("div", { class: "figure-tools" }, this.#reset, tools);
  }

  #window(): Range | undefined {
    const plot = this.#plot;
    const range = plot && this.#ranges.window(plot);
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
    this.#legend.show(listed(whole).filter(({ pinned, unlisted }) => !pinned && !unlisted));
    this.#sheet ??= this.#measure();
    if (!this.#sheet) return;
    const plot = { ...whole, series: whole.series.filter(this.#isOn) };
    const isBlank = listed(plot).length === 0 && listed(whole).length > 0;
    const isGripped = this.#area.querySelector("[role=slider]:is(:active, :focus)") !== null;
    const viewport = { plot, ...this.#ranges.choose(whole, isBlank ? whole : plot, isGripped) };
    const sheet = {
      ...this.#sheet,
      isDark: currentTheme() === "dark",
      leastLeft: this.#leftOfOthers(),
    };
    this.surface = new Surface(viewport, paint(this.#canvas, viewport, sheet, devicePixelRatio));
    this.#canvas.ariaLabel = plot.summary ?? summarise(viewport);
    setText(this.#blank, isBlank ? "Its curves are switched off in the legend." : "");
    this.#reset.hidden = !this.#ranges.isZoomed(plot);
    this.#area.classList.toggle("pickable", plot.heat?.pick !== undefined);
    this.#showGrips(this.surface);
    this.#overlay?.show(this.surface);
    if (this.#readout.at) this.#readout.show(this.surface, this.#readout.at);
  }
}
