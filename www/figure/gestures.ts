// The pointer and the keys on a plot: reading out, zooming and picking.

import type { Range } from "../compute/protocol.ts";
import { h } from "../ui/dom.ts";
import type { Readout } from "./readout.ts";
import { type Point, pixelOf, place, type Surface } from "./surface.ts";

export interface Zoomable {
  readonly surface?: Surface;
  /** Without `y`, the vertical axis is fitted to the curves. */
  zoomTo(x: Range, y?: Range): void;
  resetZoom(): void;
  /** Starts a gesture, and returns the function that ends it. */
  hold(): () => void;
}

export const KEYS_HELP =
  "Arrow keys read values. Plus and minus zoom, Shift with an arrow pans, and 0 resets.";

/** A drag shorter than this, in pixels, is a click; one flatter than this zooms along x alone. */
const SLACK = 12;

/** Turns of the wheel that follow each other within this time are one zoom, which Back undoes. */
const WHEEL_PAUSE_MS = 500;

/** A finger cannot hover, so what a tap reads out goes away by itself. */
const TAP_READOUT_MS = 2500;

/** Scales the x axis about a position, or about its middle. */
export function zoomBy(target: Zoomable, factor: number, about?: number): void {
  if (!target.surface) return;
  const [low, high] = target.surface.viewport.x;
  const centre = about ?? (low + high) / 2;
  target.zoomTo([centre + (low - centre) * factor, centre + (high - centre) * factor]);
}

const ordered = (a: number, b: number): Range => (a < b ? [a, b] : [b, a]);

function listenToPointer(area: HTMLElement, target: Zoomable, readout: Readout): void {
  const band = h("div", { class: "band", hidden: true });
  let start: Point | undefined;
  const isFlat = (from: Point, to: Point) => Math.abs(to.y - from.y) < 2 * SLACK;
  area.append(band);

  function follow(event: PointerEvent): void {
    const { surface } = target;
    if (!surface) return;
    const pixel = pixelOf(event, area);
    band.hidden = !start || Math.abs(pixel.x - start.x) < SLACK;
    if (!start || band.hidden) {
      readout.show(surface, surface.positionAt(pixel));
      return;
    }
    readout.hide();
    const { top, bottom } = surface.frame;
    if (isFlat(start, pixel)) place(band, { x: start.x, y: top }, { x: pixel.x, y: bottom });
    else place(band, start, pixel);
  }

  area.addEventListener("pointerdown", (event) => {
    // A finger only reads out, and leaves scrolling to the page.
    if (event.pointerType === "mouse" && event.button === 0) {
      start = pixelOf(event, area);
      area.setPointerCapture(event.pointerId);
    }
    follow(event);
  });
  area.addEventListener("pointermove", follow);
  area.addEventListener("pointerup", (event) => {
    const { surface } = target;
    if (surface && start && !band.hidden) {
      const end = pixelOf(event, area);
      const [from, to] = [surface.positionAt(start), surface.positionAt(end)];
      target.zoomTo(ordered(from.x, to.x), isFlat(start, end) ? undefined : ordered(from.y, to.y));
    } else if (surface && event.button === 0) readout.pick(surface);
  });
  area.addEventListener("lostpointercapture", () => {
    start = undefined;
    band.hidden = true;
  });
  area.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && readout.hide());
  area.addEventListener("pointercancel", () => readout.hide());
  area.addEventListener("dblclick", () => target.resetZoom());
}

/** A finger reads out for as long as it slides, or for a moment after a tap. */
function listenToTouch(area: HTMLElement, readout: Readout): void {
  let timer = 0;
  let startX = 0;
  area.addEventListener("pointerdown", ({ clientX }) => {
    clearTimeout(timer);
    startX = clientX;
  });
  area.addEventListener("pointerup", ({ pointerType, clientX }) => {
    if (pointerType === "mouse") return;
    if (Math.abs(clientX - startX) > SLACK) readout.hide();
    else timer = window.setTimeout(() => readout.hide(), TAP_READOUT_MS);
  });
  addEventListener("pointerdown", ({ target }) => area.contains(target as Node) || readout.hide());
}

function listenToWheel(area: HTMLElement, target: Zoomable): void {
  let release: (() => void) | undefined;
  let timer = 0;
  const end = () => {
    release?.();
    release = undefined;
  };
  const onWheel = (event: WheelEvent) => {
    if (!event.ctrlKey || !target.surface) return;
    event.preventDefault();
    release ??= target.hold();
    clearTimeout(timer);
    timer = window.setTimeout(end, WHEEL_PAUSE_MS);
    const about = target.surface.positionAt(pixelOf(event, area)).x;
    zoomBy(target, event.deltaY > 0 ? 1.15 : 1 / 1.15, about);
  };
  area.addEventListener("wheel", onWheel, { passive: false });
  // Whatever the reader does next is a step of its own.
  addEventListener("pointerdown", end, { capture: true });
  addEventListener("keydown", ({ key }) => key !== "Control" && end(), { capture: true });
}

function listenToKeys(area: HTMLElement, target: Zoomable, readout: Readout): void {
  area.addEventListener("blur", () => readout.hide());
  area.addEventListener("keydown", (event) => {
    const { surface } = target;
    if (!surface || event.target !== area || event.ctrlKey || event.metaKey || event.altKey) return;
    const sideways = (direction: number) => {
      const [low, high] = surface.viewport.x;
      const shift = (direction * (high - low)) / 5;
      if (event.shiftKey) target.zoomTo([low + shift, high + shift]);
      else readout.step(surface, direction, 0);
    };
    const { heat, scatter } = surface.viewport.plot;
    const actions: Record<string, () => void> = {
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      Home: () => readout.step(surface, -Infinity, 0),
      End: () => readout.step(surface, Infinity, 0),
      Escape: () => readout.hide(),
      "+": () => zoomBy(target, 0.5, readout.at?.x),
      "=": () => zoomBy(target, 0.5, readout.at?.x),
      "-": () => zoomBy(target, 2, readout.at?.x),
      "0": () => target.resetZoom(),
      ...((heat || scatter) && {
        ArrowUp: () => readout.step(surface, 0, 1),
        ArrowDown: () => readout.step(surface, 0, -1),
        Enter: () => readout.pick(surface),
      }),
    };
    if (!Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}

export function listen(area: HTMLElement, target: Zoomable, readout: Readout): void {
  listenToPointer(area, target, readout);
  listenToTouch(area, readout);
  listenToWheel(area, target);
  listenToKeys(area, target, readout);
}
