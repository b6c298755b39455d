// The dependence between the terms: none, one correlation, or a matrix.

import type { MatrixTable } from "../lib/tables.ts";
import {
  matrixFrom,
  shownDependence,
  shownOnScale,
  withEntry,
} from "../state/problem/correlations.ts";
import { modelFault } from "../state/problem/faults.ts";
import {
  type Correlations,
  changed,
  type Dependence,
  isCorrelated,
  nameOf,
  SCALE_WORDS,
  type Scale,
} from "../state/problem/problem.ts";
import { spelledOut } from "../state/problem/terms.ts";
import { button, type Child, fill, h, hint } from "../ui/dom.ts";
import { downloadCsv } from "../ui/download.ts";
import { boxText, numberBox, select } from "./boxes.ts";
import { type Desk, readPastedCells, type Section } from "./desk.ts";
import type { Draft } from "./draft.ts";
import { acceptDrops } from "./file-choice.ts";
import { createIntake, Question } from "./intake.ts";
import { fitted, hasNames, matrixQuestion, withMatrix } from "./pasted-matrix.ts";

const MOST_EDITED_ROWS = 12;

const KINDS = {
  independent: "Independent",
  equal: "One correlation for all pairs",
  neighbours: "Neighbours: ρ, ρ², ρ³…",
  matrix: "A matrix",
};

const namesOf = (draft: Draft) => draft.terms.map((_, index) => nameOf(draft, index));

function takeMatrix(desk: Desk, table: MatrixTable, answer?: string): void {
  const draft = fitted(desk.draft, table);
  const { question, meanings } = matrixQuestion(draft, table);
  const meaning = meanings[(table.ranks && "ranks") || answer || ""];
  if (!meaning) {
    const choices = Object.entries(meanings).map(([key, { words }]) => [key, words]);
    throw new Question(question, Object.fromEntries(choices));
  }
  desk.replace(withMatrix(draft, table, meaning));
  desk.changes.hasOwnDependence = true;
}

/** If every entry is typed back to what was shown, the stated correlations come back unrounded. */
function matrixTable(desk: Desk, shown: Correlations & { kind: "matrix" }): HTMLElement {
  const stated = desk.draft.dependence;
  const names = namesOf(desk.draft);
  const mirrors = shown.matrix.map((row) =>
    row.map((entry) => h("td", { class: "mirror" }, boxText(entry, 4))),
  );
  let { matrix } = shown;
  const cell = (i: number, j: number) => {
    if (j >= i) return mirrors[i][j];
    const set = (value: number) => {
      matrix = withEntry(matrix, i, j, value);
      mirrors[j][i].textContent = boxText(value, 4);
      const isUndone = String(matrix) === String(shown.matrix);
      desk.edit({ ...desk.draft, dependence: isUndone ? stated : { ...shown, matrix } });
    };
    const label = `Correlation of ${names[j]} and ${names[i]}`;
    return h("td", {}, numberBox({ label, kind: "fraction", value: matrix[i][j], set, digits: 6 }));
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

/** The dependence with which a kind starts: as much of the one before as it can hold. */
function firstOfKind(draft: Draft, kind: string): Dependence | undefined {
  const old = draft.dependence;
  const rho = old && "rho" in old ? old.rho : 0;
  const scale = isCorrelated(old) && old.of ? { of: old.of } : {};
  if (kind === "neighbours") return { kind, rho };
  if (kind === "equal") return { kind, rho, ...scale };
  if (kind !== "matrix") return undefined;
  const matrix = matrixFrom(draft.terms.length, () => (old?.kind === "equal" ? rho : 0));
  return { kind, matrix, ...scale };
}

function scaleTools(desk: Desk, { of = "logs" }: Correlations): Child[] {
  const other: Scale = of === "logs" ? "values" : "logs";
  const reinterpret = (scale: Scale) => {
    const shown = shownDependence(desk.draft) as Correlations;
    const dependence = changed(shown, { of: scale === "logs" ? undefined : scale });
    desk.replace({ ...desk.draft, dependence });
  };
  const convert = (draft: Draft) => {
    try {
      return shownOnScale(draft, other);
    } catch (error) {
      throw new Error(`These cannot be converted yet. ${modelFault(draft, error).message}`);
    }
  };
  const title = "The numbers change, and the model stays the same";
  return [
    h("label", {}, "of", select("What the correlations are of", SCALE_WORDS, of, reinterpret)),
    button(`Convert to those of ${SCALE_WORDS[other]}`, () => desk.attempt(convert), { title }),
  ];
}

function saveMatrix(draft: Draft): void {
  const shown = shownDependence(draft);
  if (shown?.kind !== "matrix") return;
  const names = namesOf(draft);
  downloadCsv(`correlations-of-${shown.of ?? "logs"}`, [
    ["", ...names],
    ...shown.matrix.map((row, i) => [names[i], ...row]),
  ]);
}

export function dependenceSection(
  desk: Desk,
  offer: HTMLElement,
): Section & { followTerms(): void } {
  const tools = h("div", { class: "editor-line" });
  const body = h("div");
  const intake = createIntake<MatrixTable>(desk.page, {
    kind: "matrix",
    prompt:
      "Paste or drop a correlation or covariance matrix: whole or one triangle, with labels or without",
    options: () => (hasNames(desk.draft) ? { names: namesOf(desk.draft) } : {}),
    accept: (table, _, answer) => takeMatrix(desk, table, answer),
  });
  /** The draft as it was when each kind was left, so that looking at another kind loses nothing. */
  const left = new Map<string, Draft>();

  /** An earlier matrix is restored only if the terms are still the same, by their names or figures. */
  function earlierOfKind(draft: Draft, kind: string): Dependence | undefined {
    const earlier = left.get(kind);
    const isSameTerm = ({ name, figures }: Draft["terms"][number], index: number) =>
      name === draft.terms[index].name || figures === draft.terms[index].figures;
    const fits = earlier?.terms.length === draft.terms.length && earlier.terms.every(isSameTerm);
    return fits || earlier?.dependence?.kind !== "matrix" ? earlier?.dependence : undefined;
  }

  function withKind(old: Draft, kind: string): Draft {
    const draft = kind === "matrix" ? spelledOut(old) : old;
    left.set(shownDependence(old)?.kind ?? "independent", old);
    desk.changes.hasOwnDependence = true;
    intake.clear();
    return changed(draft, { dependence: earlierOfKind(draft, kind) ?? firstOfKind(draft, kind) });
  }

  function correlationBox(shown: Extract<Dependence, { rho: number }>): HTMLElement {
    const stated = desk.draft.dependence;
    const set = (rho: number) => {
      desk.changes.hasOwnDependence = true;
      desk.edit({ ...desk.draft, dependence: rho === shown.rho ? stated : { ...shown, rho } });
    };
    return numberBox({ label: "Correlation", kind: "fraction", value: shown.rho, set });
  }

  function draw(): void {
    const shown = shownDependence(desk.draft);
    const copula = [shown, left.get("copula")?.dependence].find((each) => each?.kind === "copula");
    const kinds = { ...KINDS, ...(copula && { copula: `The ${copula.copula.family} copula` }) };
    const choose = (kind: string) => desk.attempt((draft) => withKind(draft, kind));
    fill(
      tools,
      select("Dependence", kinds, shown?.kind ?? "independent", choose),
      shown && "rho" in shown && correlationBox(shown),
      ...(isCorrelated(shown) ? scaleTools(desk, shown) : []),
    );
    save.hidden = shown?.kind !== "matrix";
    const size = desk.draft.terms.length;
    const tooLarge = `The matrix is ${size} by ${size}. To change it, save it as CSV, edit that and open it again.`;
    if (shown?.kind !== "matrix") fill(body);
    else fill(body, size <= MOST_EDITED_ROWS ? matrixTable(desk, shown) : hint(tooLarge));
  }

  const save = button("CSV", () => saveMatrix(desk.draft), {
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
  // The matrix shows the terms' names, and converted correlations depend on the terms' spreads.
  const followTerms = () => desk.draft.terms.length <= MOST_EDITED_ROWS && draw();
  return { element, draw, followTerms, unsettled: intake.unsettled };
}
