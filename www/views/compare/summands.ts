// What is summed: the formula, with each term's own density drawn above its symbol.

import { largest } from "../../compute/curves.ts";
import type { Range } from "../../compute/protocol.ts";
import { Follower, trimmed } from "../../figure/follower.ts";
import { termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { formatCount } from "../../state/text.ts";
import { units } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import { type Child, fill, h, svg } from "../../ui/dom.ts";
import { cssColor } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import { type Moment, termColor } from "./falling.ts";
import type { PicturedTerm } from "./terms.ts";

/** A small plot's own units. It is stretched to the room that it has. */
const BOX = { width: 100, height: 40 };

/** The scale that the small plots share. It is logarithmic unless it starts at 0. */
function placeOn([from, to]: Range, value: number): number {
  const share = from > 0 ? Math.log(value / from) / Math.log(to / from) : value / to;
  return BOX.width * Math.min(Math.max(share || 0, -1), 2);
}

function rangeOf(terms: PicturedTerm[]): Range {
  const ranges = terms.map(({ range }) => range).filter(([, to]) => to > 0);
  if (ranges.length === 0) return [0, 1];
  const [from, to] = [
    Math.min(...ranges.map(([end]) => end)),
    Math.max(...ranges.map(([, end]) => end)),
  ];
  return [from, from > 0 ? to : Number(to.toPrecision(2))];
}

function outline({ x, pdf }: PicturedTerm, range: Range): string {
  const peak = largest(pdf);
  const across = (value: number) => placeOn(range, value).toFixed(2);
  const points = Array.from(
    x,
    (value, index) =>
      `${across(value)} ${(BOX.height * (1 - (0.96 * pdf[index]) / peak)).toFixed(2)}`,
  );
  return `M${across(x[0])} ${BOX.height}L${points.join("L")}V${BOX.height}`;
}

function symbol({ index, weight }: PicturedTerm, { model }: State): Child[] {
  const number = () => h("sub", {}, formatCount(index + 1));
  const counts = [model.count ?? 1].flat();
  const isCounted = (counts[index] ?? counts[0]) !== 1;
  return [
    Math.abs(weight) !== 1 && h("span", {}, h("i", {}, "w"), number()),
    isCounted && "Σ ",
    h("i", {}, "e"),
    h("sup", {}, h("i", {}, "X"), number()),
  ];
}

export interface Summands {
  element: HTMLElement;
  show(terms: PicturedTerm[], state: State): void;
  /** Marks each term's part in the draw that is being stacked. */
  showDraw(moment?: Moment): void;
}

export function summands(page: Page): Summands {
  const element = h("div", { id: "terms", class: "summands", role: "img" });
  let range: Range = [0, 1];
  let shown = "";
  let stems: { index: number; plot: SVGElement; stem: SVGElement }[] = [];

  const follower = new Follower();

  /** Like the axes of the plots, the scale holds still in a drag until the terms would leave it. */
  function followed(fitted: Range): Range {
    const isLogarithmic = fitted[0] > 0;
    const places = (isLogarithmic ? fitted.map(Math.log) : fitted) as Range;
    const isHeld = page.isHeld && isLogarithmic === range[0] > 0;
    const held = isHeld ? follower.follow(places, trimmed(places, 0.25)) : follower.settle(places);
    return (isLogarithmic ? held.map(Math.exp) : held) as Range;
  }

  function summand(term: PicturedTerm, state: State): HTMLElement {
    const stem = svg("path", { class: "stem" });
    const plot = svg(
      "svg",
      { viewBox: `0 0 ${BOX.width} ${BOX.height}`, preserveAspectRatio: "none" },
      svg("path", { d: outline(term, range) }),
      stem,
    );
    plot.style.setProperty("--term", cssColor({ color: termColor(term.index) }));
    stems.push({ index: term.index, plot, stem });
    const name = state.names[term.index];
    // The scale is written once, under the first term, and named under the second.
    const amount = (end: number) => (end ? formatAmount(end, units.get(state), 2) : "0");
    const isLogarithmic = range[0] > 0;
    const middle = () =>
      h("span", { class: "name" }, amount(Math.sqrt(range[0]) * Math.sqrt(range[1])));
    const scale = isLogarithmic
      ? [[middle()], [h("span", { class: "name" }, "log scale")]]
      : [range.map((end) => h("span", {}, amount(end)))];
    return h(
      "div",
      { class: "summand" },
      plot,
      h("small", {}, ...(name ? [h("span", { class: "name" }, name)] : (scale[term.index] ?? []))),
      h("span", {}, ...symbol(term, state)),
    );
  }

  return {
    element,
    show(terms, state) {
      range = followed(rangeOf(terms));
      const { shift } = state.model;
      const key = JSON.stringify([
        range,
        units.get(state),
        shift,
        state.names,
        state.model.count,
        terms,
      ]);
      if (key === shown) return;
      shown = key;
      stems = [];
      const sign = (text: string) => h("span", { class: "sign" }, text);
      const parts = terms.flatMap((term, place) => {
        const skipped = place > 0 && term.index > terms[place - 1].index + 1 ? "+ ⋯ " : "";
        const operator = term.weight < 0 ? "−" : place > 0 ? "+" : "";
        return [operator && sign(skipped + operator), summand(term, state)];
      });
      const constant =
        shift &&
        sign(
          `${shift < 0 ? "−" : "+"} ${formatAmount(Math.abs(shift), units.get(state), 3, { linear: true })}`,
        );
      fill(
        element,
        h("span", { class: "sign" }, h("i", {}, "S"), " ="),
        ...parts,
        constant || null,
      );
      element.classList.toggle(
        "weighted",
        terms.some(({ weight }) => Math.abs(weight) !== 1),
      );
      const n = termCount(state.model);
      element.ariaLabel = `S is the sum of ${formatCount(n)} lognormal ${n === 1 ? "term" : "terms"}, each the exponential of a normal variable.`;
    },
    showDraw(moment) {
      element.classList.toggle("drawing", moment?.draw !== undefined);
      const terms = moment?.draw?.terms ?? [];
      for (const { index, stem } of stems) {
        const isDrawn = index < (moment?.stacked ?? 0) * terms.length;
        const at = placeOn(range, Math.abs(terms[index]));
        stem.setAttribute("d", isDrawn ? `M0 ${BOX.height - 3}H${at}` : "");
      }
    },
  };
}
