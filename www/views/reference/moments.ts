// The moments that an expansion matches: ticked off under its plot, and in a table.

import { formatNumber, formatScientific } from "../../state/text.ts";
import { fill, h } from "../../ui/dom.ts";
import type { TableCell } from "../../ui/table.ts";
import type { Evidence } from "./compute.ts";

const TICKED = 6;
const MOMENTS = ["E X", "E X²", "E X³", "E X⁴"];

/** A series of order K has the first K moments of `variable`, whatever else it misses. */
export function momentTicks(variable: string): { element: HTMLElement; show(order: number): void } {
  const element = h("p", { class: "ticks" });
  let shown: number | undefined;
  return {
    element,
    show(order) {
      if (order === shown) return;
      shown = order;
      const ticks = Array.from({ length: TICKED }, (_, index) =>
        index < order ? h("i", { class: "matched" }, "✓") : h("i", {}, String(index + 1)),
      );
      fill(
        element,
        h("span", { "aria-hidden": "true" }, ...ticks),
        h("span", {}, `${order} ${order === 1 ? "moment" : "moments"} of ${variable} matched`),
      );
    },
  };
}

export function momentRows({ targetMoments, fittedMoments, heyde }: Evidence): TableCell[][] {
  const columns = [targetMoments, fittedMoments, heyde.plainMoments, heyde.rippledMoments];
  const cell = (value = Number.NaN): TableCell =>
    Number.isNaN(value)
      ? null
      : {
          show:
            Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5
              ? formatNumber(value, 5)
              : formatScientific(value, 3),
          value,
        };
  return MOMENTS.map((name, index) => [name, ...columns.map((column) => cell(column[index]))]);
}

/** Why the table has a dash for a moment of the expansion, if it has. */
export function lostMoments({ fittedMoments }: Evidence): string {
  return fittedMoments.subarray(0, MOMENTS.length).some(Number.isNaN)
    ? "A dash marks a moment of the expansion that is lost to rounding, because its integral is a difference of far larger parts."
    : "";
}
