// The left tail in numbers, with the columns of the paper's tables.

import { formatCount } from "../../../state/text.ts";
import { h, setText } from "../../../ui/dom.ts";
import { boundedCell, logCell, numberCell, simulatedCell } from "../../../ui/log-cells.ts";
import { PENS } from "../../../ui/pens.ts";
import { createTable, type TableCell } from "../../../ui/table.ts";
import type { Tails } from "./compute.ts";
import { sampledLogs } from "./plots.ts";

type Column = [heading: string, cells: TableCell[]];

function columns(result: Tails): Column[] {
  const {
    tilts = [],
    estimates,
    points: { rows },
  } = result;
  const estimated = (name: "saddlepoint1" | "saddlepoint2" | "leftAsymptote"): Column => [
    PENS[name].label,
    Array.from(estimates[name].rows ?? [], (log) => logCell(log, name === "leftAsymptote" ? 3 : 5)),
  ];
  const all: Column[] = [
    ["x", Array.from(rows.x, (x) => numberCell(x, 17))],
    [
      "Exact",
      Array.from(rows.exact.value, (value, row) =>
        boundedCell({ value, error: rows.exact.error[row] }),
      ),
    ],
    estimated("saddlepoint1"),
    estimated("saddlepoint2"),
    [PENS.importanceSampling.label, sampledLogs(result).map(simulatedCell)],
    estimated("leftAsymptote"),
    ["Saddlepoint θ", tilts.map(({ theta }) => numberCell(theta, 6))],
    ["Closed form θ̃", tilts.map(({ approximateTheta }) => numberCell(approximateTheta, 6))],
    ["Error of L̃", tilts.map(({ laplaceGap }) => numberCell(laplaceGap, 3))],
  ];
  return all.filter(([, cells]) => cells.some((cell) => cell !== null));
}

export function tailTable(): { element: HTMLElement; show(result: Tails): void } {
  const table = createTable({ id: "left-tail-values", title: "The left tail in numbers" });
  const remark = h("p", { class: "hint" });
  return {
    element: h("div", {}, table.element, remark),
    show(result) {
      const { x, quantity } = result.points.rows;
      const shown = columns(result);
      table.show(
        shown.map(([heading]) => heading),
        Array.from(x, (_, row) => shown.map(([, cells]) => cells[row])),
      );
      const sentences = [
        quantity === "logPdf" ? "The density at x." : "The probability that the sum is below x.",
        result.sampled.found.some(Boolean) &&
          `Each simulation has ${formatCount(result.sampled.samples)} samples, and its error holds 99 times in 100.`,
        result.tilts && "L̃ is the closed form of the transform, at θ̃.",
      ];
      setText(remark, sentences.filter(Boolean).join(" "));
    },
  };
}
