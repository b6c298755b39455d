// The dependence between the terms: none, one correlation, or a matrix.

import type { Nearest } from "../lib/correlation.ts";
import type { MatrixTable } from "../lib/tables.ts";
import type { Scale } from "../state/slices/stated.ts";
import { formatNumber } from "../state/text.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";
import { boxText, convert, type Desk, numberBox, readPastedCells, select } from "./desk.ts";
import {
  type Dependence,
  type Draft,
  nameOf,
  SCALE_WORDS,
  spelledOut,
  uniformMatrix,
  whyUnlisted,
} from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { createIntake, Question } from "./intake.ts";
import { counted } from "./report.ts";

const MOST_EDITED_ROWS = 12;
const MOST_CHANGES_SHOWN = 10;

const KINDS = {
  independent: "Independent",
  equal: "One correlation for all pairs",
  neighbours: "Neighbours: ρ, ρ², ρ³…",
  matrix: "A matrix",
};

const COVARIANCE_CHOICES = { values: "Of the values", logs: "Of the natural logarithms" };
const CORRELATION_CHOICES = {
  values: "Of the values",
  logs: "Of the logarithms, such as log returns or dB",
  ranks: "Of the ranks (Spearman)",
};

const hasNames = (draft: Draft) =>
  draft.rows.length > 1 && draft.rows.some(({ name }) => name !== "" && !/^Term \d+$/.test(name));

/** Terms without names take those of the matrix, and its size too if they are all alike. */
function fitted(draft: Draft, { values, labels }: MatrixTable): Draft {
  if (hasNames(draft)) return draft;
  const isAlike =
    new Set(
      draft.rows.map(({ figures, weight, occurs }) => JSON.stringify([figures, weight, occurs])),
    ).size === 1;
  if (values.length !== draft.rows.length && !isAlike) {
    throw new Error(
      `The matrix is ${values.length} by ${values.length}, but there are ${draft.rows.length} terms`,
    );
  }
  const rows = values.map((_, index) => ({
    ...(draft.rows[index] ?? draft.rows[0]),
    name: labels?.[index] ?? "",
  }));
  return { ...draft, rows, copies: 1 };
}

async function takeMatrix(desk: Desk, table: MatrixTable, of?: Scale): Promise<void> {
  const draft = fitted(desk.draft, table);
  if (table.values.length !== draft.rows.length)
    throw new Error("The terms have changed since the matrix was read");
  const isCovariance = table.kind === "covariance";
  if (of === undefined) {
    const effect = isCovariance ? " Its diagonal will replace the terms' spreads." : "";
    throw new Question(
      `Is this a ${table.kind} matrix of the values or of their logarithms?${effect}`,
      isCovariance ? COVARIANCE_CHOICES : CORRELATION_CHOICES,
    );
  }
  desk.replace(
    isCovariance && of !== "ranks"
      ? await convert(desk.page, "withCovariance", [draft, table.values, of])
      : { ...draft, of, dependence: { kind: "matrix", matrix: table.values } },
  );
  desk.hasOwnDependence = true;
}

function matrixTable(desk: Desk, matrix: number[][]): HTMLElement {
  const names = matrix.map((_, index) => nameOf(desk.draft, index));
  const mirrors = matrix.map((row) =>
    row.map((entry) => h("td", { class: "mirror" }, boxText(entry, 4))),
  );
  const cell = (i: number, j: number) => {
    if (j >= i) return mirrors[i][j];
    const set = (value: number) => {
      const { dependence } = desk.draft;
      if (dependence.kind !== "matrix") return;
      const rows = dependence.matrix;
      const changed = rows.with(i, rows[i].with(j, value)).with(j, rows[j].with(i, value));
      mirrors[j][i].textContent = boxText(value, 4);
      desk.edit({ ...desk.draft, dependence: { kind: "matrix", matrix: changed } });
    };
    return h(
      "td",
      {},
      numberBox(`Correlation of ${names[j]} and ${names[i]}`, matrix[i][j], set, 6),
    );
  };
  const head = h("tr", {}, h("td"), ...names.map((name) => h("th", { scope: "col" }, name)));
  const rows = names.map((name, i) =>
    h("tr", {}, h("th", { scope: "row" }, name), ...names.map((_, j) => cell(i, j))),
  );
  const table = h(
    "table",
    { class: "matrix-table", "aria-label": "Correlations" },
    h("thead", {}, head),
    h("tbody", {}, ...rows),
  );
  return h("div", { class: "scroller" }, table);
}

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
    desk.replace({ ...desk.draft, dependence: { kind: "matrix", matrix: values } });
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

export function dependenceSection(
  desk: Desk,
  offer: HTMLElement,
): { element: HTMLElement; draw(): void } {
  const tools = h("div", { class: "editor-line" });
  const body = h("div");
  const intake = createIntake<MatrixTable>(desk.page, {
    kind: "matrix",
    prompt:
      "Paste or drop a correlation or covariance matrix: whole or one triangle, with labels or without",
    options: () =>
      hasNames(desk.draft)
        ? { names: desk.draft.rows.map((_, index) => nameOf(desk.draft, index)) }
        : {},
    accept: (table, _, of) => takeMatrix(desk, table, table.ranks ? "ranks" : (of as Scale)),
  });
  /** What each kind last held, so that looking at another kind loses nothing. */
  const held = new Map<string, { dependence: Dependence; names: string }>();

  function setKind(kind: string): void {
    const reason = kind === "matrix" && whyUnlisted(desk.draft);
    if (reason) {
      desk.refuse(reason);
      return;
    }
    const old = desk.draft.dependence;
    const draft = kind === "matrix" ? spelledOut(desk.draft) : desk.draft;
    const names = JSON.stringify(draft.rows.map(({ name }) => name));
    const rho = "rho" in old ? old.rho : 0;
    held.set(old.kind, { dependence: old, names });
    let dependence: Dependence =
      kind === "equal" || kind === "neighbours" ? { kind, rho } : { kind: "independent" };
    if (kind === "matrix")
      dependence = {
        kind,
        matrix: uniformMatrix(draft.rows.length, old.kind === "equal" ? rho : 0),
      };
    const earlier = held.get(kind);
    desk.hasOwnDependence = true;
    intake.clear();
    desk.replace({
      ...draft,
      dependence: earlier?.names === names ? earlier.dependence : dependence,
    });
  }

  function scaleTools(): Child[] {
    const { of } = desk.draft;
    const other: Scale = of === "logs" ? "values" : "logs";
    const menu = select("What the correlations are of", SCALE_WORDS, of, (of) =>
      desk.replace({ ...desk.draft, of }),
    );
    const restate = () => desk.restate((draft) => convert(desk.page, "converted", [draft, other]));
    const title = "The numbers change, and the model stays the same";
    return [
      h("label", {}, "of", menu),
      button(`Convert to those of ${SCALE_WORDS[other]}`, restate, { title }),
    ];
  }

  function draw(): void {
    const { dependence, rows } = desk.draft;
    const kinds = {
      ...KINDS,
      ...(dependence.kind === "copula" && { copula: `The ${dependence.copula.family} copula` }),
    };
    const menu = select("Dependence", kinds, dependence.kind, setKind);
    const setRho = (rho: number) => {
      desk.hasOwnDependence = true;
      desk.edit({ ...desk.draft, dependence: { ...dependence, rho } as Dependence });
    };
    const isCorrelated = dependence.kind === "equal" || dependence.kind === "matrix";
    fill(
      tools,
      menu,
      "rho" in dependence && numberBox("Correlation", dependence.rho, setRho),
      ...(isCorrelated ? scaleTools() : []),
    );
    save.hidden = dependence.kind !== "matrix";
    const tooLarge = `The matrix is ${rows.length} by ${rows.length}. To change it, save it as CSV, edit that and open it again.`;
    const shown = (matrix: number[][]) =>
      rows.length <= MOST_EDITED_ROWS
        ? matrixTable(desk, matrix)
        : h("p", { class: "hint" }, tooLarge);
    fill(body, dependence.kind === "matrix" && shown(dependence.matrix));
  }

  function saveMatrix(): void {
    const { dependence, rows } = desk.draft;
    if (dependence.kind !== "matrix") return;
    const names = rows.map((_, index) => nameOf(desk.draft, index));
    downloadCsv(`correlations-of-${desk.draft.of}`, [
      ["", ...names],
      ...dependence.matrix.map((row, i) => [names[i], ...row]),
    ]);
  }

  const save = button("CSV", saveMatrix, {
    class: "quiet",
    "aria-label": "Save the matrix as CSV",
  });
  const element = h(
    "section",
    {},
    h("div", { class: "caption" }, h("h3", {}, "Dependence"), save),
    intake.element,
    tools,
    body,
    offer,
  );
  readPastedCells(element, intake.read);
  acceptDrops(element, intake.read);
  return { element, draw };
}
