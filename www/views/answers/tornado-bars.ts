// The tornado's bars as elements, for the page and for the report.

import { h } from "../../ui/dom.ts";
import type { Bar, End } from "./tasks/tornado-bar.ts";

export const TORNADO_TITLE = "What matters most";

export const widestFirst = (bars: Iterable<Bar>) =>
  [...bars].sort((first, second) => second.width - first.width);

/** The largest change in either direction, which fills half of a bar's room. */
export const largestChange = (bars: Bar[]) =>
  Math.max(0, ...bars.flatMap(({ down, up }) => [Math.abs(down.change), Math.abs(up.change)]));

/** "16.2% gives $158,000". */
export const endWords = ({ input, answer, reason }: End) =>
  reason ? `${input.show} has no answer` : `${input.show} gives ${answer.show}`;

/** A bar's two halves, each from the centre. If both point one way, the shorter is in front. */
export function barShape({ down, up }: Bar, largest: number): HTMLElement {
  const share = (change: number) => `${((50 * change) / (largest || 1)).toFixed(1)}%`;
  const halves = Object.entries({ down, up })
    .filter(([, { change }]) => change !== 0)
    .sort(([, first], [, second]) => Math.abs(second.change) - Math.abs(first.change))
    .map(([step, { change }]) => {
      const half = h("span", { class: `step-${step}` });
      half.style.width = share(Math.abs(change));
      half.style[change < 0 ? "right" : "left"] = "50%";
      return half;
    });
  return h("span", { class: "tornado-bar" }, ...halves);
}

export const tornadoKey = () =>
  h(
    "span",
    { class: "tornado-key" },
    h("span", {}, h("span", { class: "step-down" }), "a step down"),
    " or ",
    h("span", {}, h("span", { class: "step-up" }), "up"),
  );
