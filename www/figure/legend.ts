import { figures } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import { button, fill, h } from "../ui/dom.ts";
import { type Pen, swatch } from "../ui/pens.ts";
import type { Page } from "../ui/view.ts";
import type { Series } from "./plot.ts";

export function isHidden(state: State, group: string, pen: Pen): boolean {
  return figures.get(state).hidden.includes(`${group}.${pen.id}`);
}

function toggle(state: State, name: string): State {
  const { hidden } = figures.get(state);
  const others = hidden.filter((other) => other !== name);
  return figures.set(state, { hidden: others.length < hidden.length ? others : [...hidden, name] });
}

/**
 * A row of buttons that switch the curves of a group of figures on and off. Where the names
 * do not fit it shortens the longest ones, and where those do not fit either, it wraps.
 */
export function createLegend(
  page: Page,
  group: string,
): { element: HTMLElement; show(series: Series[]): void } {
  const element = h("div", { class: "legend", role: "group", "aria-label": "Curves on show" });
  let shown = "";
  const fit = () => {
    const names = [...element.querySelectorAll("[data-short]")];
    names.sort((a, b) => b.textContent.length - a.textContent.length);
    const shrinkable = [...names, element];
    element.classList.remove("wrapped");
    for (const part of shrinkable) part.classList.remove("tight");
    for (const part of shrinkable) {
      if (element.scrollWidth <= element.clientWidth) break;
      part.classList.add("tight");
    }
    element.classList.toggle("wrapped", element.scrollWidth > element.clientWidth);
  };
  // Wrapping changes the legend's height, which an observer may not do to what it observes.
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element);
  return {
    element,
    show(series) {
      const entries = series.filter(
        ({ pen }, index) => series.findIndex((other) => other.pen.id === pen.id) === index,
      );
      const key = JSON.stringify(entries.map(({ pen, shape }) => [pen, shape]));
      const pressed = entries.map(({ pen }) => String(!isHidden(page.state, group, pen)));
      if (key !== shown) {
        const entry = ({ pen, shape }: Series) =>
          button(
            h(
              "span",
              {},
              swatch(pen, shape),
              h("span", { "data-short": pen.short }, h("span", {}, pen.label)),
            ),
            () => page.update((state) => toggle(state, `${group}.${pen.id}`)),
            { "aria-label": pen.label, title: pen.short && pen.label },
          );
        fill(element, ...entries.map(entry));
      }
      shown = key;
      const buttons = [...element.children];
      if (buttons.every(({ ariaPressed }, index) => ariaPressed === pressed[index])) return;
      for (const [index, entry] of buttons.entries()) entry.ariaPressed = pressed[index];
      // A lesson leaves out the entries that are off, so they too change the room that is needed.
      fit();
    },
  };
}
