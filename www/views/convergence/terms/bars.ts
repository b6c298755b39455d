// The pointer on the bars of the coefficients. For the keyboard, the panel's sliders do the same.

import { holdWhileUsed } from "../../../controls/gesture.ts";
import type { FigureOptions } from "../../../figure/figure.ts";
import { pixelOf, place, type Surface } from "../../../figure/surface.ts";
import { h } from "../../../ui/dom.ts";
import type { Page } from "../../../ui/view.ts";

export interface BarActions {
  /** The degree of the bar on show, and of the last one. */
  shown(): { degree: number; last: number };
  /** The pointer rests on this bar, or has left the plot. */
  point(degree: number | undefined): void;
  pick(degree: number): void;
  move(degree: number, coefficient: number): void;
}

/** A press that travels fewer pixels than this is a click. */
const SLACK = 4;

export function barHandles(page: Page, actions: BarActions): FigureOptions["overlay"] {
  // A finger drags only the bar on show, so that it can scroll the page from the others.
  const grip = h("div", { class: "grip" });
  const element = h("div", { class: "bar-handles" }, grip);
  let surface: Surface | undefined;
  let press: { degree: number; clientY: number; isDrag: boolean } | undefined;

  function barAt(event: MouseEvent): { degree: number; height: number } {
    const { x = 0, y = 0 } = surface?.positionAt(pixelOf(event, element)) ?? {};
    return { degree: Math.max(0, Math.min(Math.round(x), actions.shown().last)), height: y };
  }

  holdWhileUsed(page, element);
  element.addEventListener("pointerdown", (event) => {
    // The figure under the bars would start a zoom.
    event.stopPropagation();
    if (event.button !== 0) return;
    press = { degree: barAt(event).degree, clientY: event.clientY, isDrag: false };
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    event.stopPropagation();
    if (!press) return actions.point(barAt(event).degree);
    press.isDrag ||= Math.abs(event.clientY - press.clientY) > SLACK;
    const canDrag = event.pointerType !== "touch" || press.degree === actions.shown().degree;
    if (press.isDrag && canDrag) actions.move(press.degree, barAt(event).height);
  });
  element.addEventListener("pointerup", () => {
    if (press && !press.isDrag) actions.pick(press.degree);
  });
  element.addEventListener("lostpointercapture", () => {
    press = undefined;
  });
  element.addEventListener("pointerleave", () => actions.point(undefined));

  return {
    element,
    show(latest) {
      surface = latest;
      const { degree } = actions.shown();
      place(
        grip,
        { x: latest.pixelX(degree - 0.5), y: latest.frame.top },
        { x: latest.pixelX(degree + 0.5), y: latest.frame.bottom },
      );
    },
  };
}
