// What is summed: the formula, with each term's own density drawn above its symbol.

import { largest } from "../../compute/curves.ts";
import { termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { formatCount, formatNumber } from "../../state/text.ts";
import { type Child, fill, h, svg } from "../../ui/dom.ts";
import { cssColor } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import { type Moment, termColor } from "./falling.ts";
import type { PicturedTerm } from "./terms.ts";

/** A small plot's own units. It is stretched to the room that it has. */
const BOX = { width: 100, height: 40 };

function outline({ x, pdf }: PicturedTerm, end: number): string {
  const peak = largest(pdf);
  const across = (value: number) => Math.min((BOX.width * value) / end, 2 * BOX.width).toFixed(2);
  const points = Array.from(
    x,
    (value, index) =>
      `${across(value)} ${(BOX.height * (1 - (0.96 * pdf[index]) / peak)).toFixed(2)}`,
  );
  return `M${across(x[0])} ${BOX.height}L${points.join("L")}V${BOX.height}`;
}

function symbol({ index, weight }: PicturedTerm, { model }: State): Child[] {
  const number = () => h("sub", {}, formatCount(index + 1));
  const isCounted = "count" in model;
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
  let end = 1;
  let shown = "";
  let stems: { index: number; plot: SVGElement; stem: SVGElement }[] = [];

  function summand(term: PicturedTerm, state: State): HTMLElement {
    const stem = svg("path", { class: "stem" });
    const plot = svg(
      "svg",
      { viewBox: `0 0 ${BOX.width} ${BOX.height}`, preserveAspectRatio: "none" },
      svg("path", { d: outline(term, end) }),
      stem,
    );
    plot.style.setProperty("--term", cssColor({ color: termColor(term.index) }));
    stems.push({ index: term.index, plot, stem });
    const name = state.names[term.index];
    const isFirst = term.index === 0;
    return h(
      "div",
      { class: "summand" },
      plot,
      h(
        "small",
        {},
        ...(name || !isFirst
          ? [h("span", { class: "name" }, name)]
          : [h("span", {}, "0"), h("span", {}, formatNumber(end, 2))]),
      ),
      h("span", {}, ...symbol(term, state)),
    );
  }

  return {
    element,
    show(terms, state) {
      // Like the axes of the plots, the scale holds still in a drag.
      if (!page.isHeld) end = Number(Math.max(...terms.map(({ end }) => end)).toPrecision(2)) || 1;
      const { shift } = state.model;
      const key = JSON.stringify([end, shift, state.names, "count" in state.model, terms]);
      if (key === shown) return;
      shown = key;
      stems = [];
      const sign = (text: string) => h("span", { class: "sign" }, text);
      const parts = terms.flatMap((term, place) => {
        const skipped = place > 0 && term.index > terms[place - 1].index + 1 ? "+ ⋯ " : "";
        const operator = term.weight < 0 ? "−" : place > 0 ? "+" : "";
        return [operator && sign(skipped + operator), summand(term, state)];
      });
      const constant = shift && sign(`${shift < 0 ? "−" : "+"} ${formatNumber(Math.abs(shift))}`);
      fill(
        element,
        h("span", { class: "sign" }, h("i", {}, "S"), " ="),
        ...parts,
        constant || null,
      );
      const n = termCount(state.model);
      element.ariaLabel = `S is the sum of ${formatCount(n)} lognormal ${n === 1 ? "term" : "terms"}, each the exponential of a normal variable.`;
    },
    showDraw(moment) {
      element.classList.toggle("drawing", moment?.draw !== undefined);
      const terms = moment?.draw?.terms ?? [];
      for (const { index, stem } of stems) {
        const isDrawn = index < (moment?.stacked ?? 0) * terms.length;
        const at = Math.min((BOX.width * Math.abs(terms[index])) / end, BOX.width);
        stem.setAttribute("d", isDrawn ? `M0 ${BOX.height - 3}H${at}` : "");
      }
    },
  };
}
