// What the editor offers in place of correlations that are impossible together.

import type { Nearest } from "../lib/correlation.ts";
import { nameOf } from "../state/problem/problem.ts";
import { formatNumber } from "../state/text.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";
import type { Desk } from "./desk.ts";
import { counted } from "./report.ts";

const MOST_CHANGES_SHOWN = 10;

/** The nearest valid matrix, with its changes, for the user to take or leave. */
export function repairOffer(desk: Desk, { values, changes }: Nearest): Child[] {
  const rows = changes.slice(0, MOST_CHANGES_SHOWN).map(({ row, column, from, to }) => {
    const numbers = [
      formatNumber(from),
      formatNumber(to),
      `${to > from ? "+" : ""}${formatNumber(to - from, 2)}`,
    ];
    const pair = `${nameOf(desk.draft, column)} and ${nameOf(desk.draft, row)}`;
    return h(
      "tr",
      {},
      h("th", { scope: "row" }, pair),
      ...numbers.map((text) => h("td", {}, text)),
    );
  });
  const head = h(
    "tr",
    {},
    ...["Pair", "Yours", "Nearest valid", "Change"].map((text) => h("th", { scope: "col" }, text)),
  );
  const all = changes.map(({ row, column, from, to }) => [
    nameOf(desk.draft, column),
    nameOf(desk.draft, row),
    from,
    to,
  ]);
  const saveAll = () =>
    downloadCsv("changes", [["term", "other term", "yours", "nearest valid"], ...all]);
  const isCut = changes.length > MOST_CHANGES_SHOWN;
  const take = () =>
    desk.attempt((draft) =>
      draft.dependence?.kind === "matrix"
        ? { ...draft, dependence: { ...draft.dependence, matrix: values } }
        : draft,
    );
  return [
    h(
      "p",
      {},
      `The nearest valid matrix changes ${counted(changes.length, "correlation")}${isCut ? ", these the most" : ""}:`,
    ),
    h(
      "table",
      { "aria-label": "Changes to the correlations" },
      h("thead", {}, head),
      h("tbody", {}, ...rows),
    ),
    h(
      "div",
      { class: "choices" },
      button("Use the nearest valid matrix", take),
      isCut && button("Save all changes as CSV", saveAll),
    ),
  ];
}
