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

/** A row of buttons that switch the curves of a group of figures on and off. */
export function createLegend(
  page: Page,
  group: string,
): { element: HTMLElement; show(series: Series[]): void } {
  const element = h("div", { class: "legend", role: "group", "aria-label": "Curves on show" });
  let shown = "";
  return {
    element,
    show(series) {
      const entries = series.filter(
        ({ pen }, index) => series.findIndex((other) => other.pen.id === pen.id) === index,
      );
      const key = JSON.stringify(entries.map(({ pen, shape }) => [pen, shape]));
      if (key !== shown) {
        const entry = ({ pen, shape }: Series) =>
          button(h("span", {}, swatch(pen, shape), pen.label), () =>
            page.update((state) => toggle(state, `${group}.${pen.id}`)),
          );
        fill(element, ...entries.map(entry));
      }
      shown = key;
      for (const [index, { pen }] of entries.entries()) {
        element.children[index].ariaPressed = String(!isHidden(page.state, group, pen));
      }
    },
  };
}
