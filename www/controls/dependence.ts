// How the terms depend on each other: one correlation, a chain of neighbours, a matrix, or a copula.

import { lowestRho, type Model, termCount, termName } from "../state/model.ts";
import type { Binding, State } from "../state/state.ts";
import { formatNumber } from "../state/text.ts";
import { fill, h } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { menu, offerOnly, when } from "./fields.ts";
import { changeModel, type Dependence, dependenceOf, rho, setDependence } from "./model-edits.ts";
import { type Mark, slider } from "./slider.ts";

const KINDS: Record<Dependence, string> = {
  rho: "One correlation",
  neighbours: "Neighbours",
  matrix: "A matrix",
  clayton: "Clayton copula",
  frank: "Frank copula",
  gumbel: "Gumbel copula",
};

/** A larger matrix is described, not listed. */
const LARGEST_SHOWN = 6;

type Strength = { theta: number; tau: number };

/** The least share of the track of ρ that lies below zero. */
const NEGATIVE_SHARE = 1 / 3;

const isChain = ({ model }: State) => dependenceOf(model) === "neighbours";
const leastRho = (state: State) => (isChain(state) ? -1 : lowestRho(state.model));

/** Zero, and the lowest value, past which only a typed one can go. */
function rhoMarks(state: State): Mark[] {
  const zero = { at: 0, label: "0" };
  if (leastRho(state) === -1) return [zero];
  const label = `−1/${termCount(state.model) - 1}`;
  const lowest: Mark = { at: leastRho(state), label, bad: "below" };
  return rho.get(state) < lowest.at ? [lowest] : [lowest, zero];
}

function matrixSummary(page: Page): HTMLElement {
  const element = h("div", { class: "matrix" });
  let shown: Model["corr"];
  page.watch(({ model, names }) => {
    const matrix = model.corr ?? model.cov;
    if (!matrix || matrix === shown) return;
    shown = matrix;
    const size = matrix.length;
    const title = `${model.corr ? "Correlations" : "Covariances"} of the logarithms, ${size} × ${size}`;
    const row = (entries: number[], index: number) =>
      h(
        "div",
        { title: termName(names, index) },
        ...entries.map((entry) => h("span", {}, `${formatNumber(entry, 2)} `)),
      );
    fill(
      element,
      h("p", { class: "hint" }, title),
      ...(size > LARGEST_SHOWN ? [] : matrix.map(row)),
    );
  });
  return element;
}

/** The model holds τ or the parameter, whichever was set last; the engine supplies the other. */
function copulaSliders(page: Page): { elements: HTMLElement[]; tau(): number } {
  let derived: Strength = { theta: Number.NaN, tau: Number.NaN };
  let asked: Model["copula"];
  const strength = (key: keyof Strength): Binding<number> => ({
    get: ({ model }) => model.copula?.[key] ?? derived[key],
    set: (state, value) =>
      changeModel(state, {
        copula: { family: state.model.copula?.family ?? "clayton", [key]: value },
      }),
  });
  const sliders = [
    slider(page, {
      name: "tau",
      label: "Kendall’s τ",
      value: strength("tau"),
      track: { min: 0.01, max: 0.95, step: 0.01 },
    }),
    slider(page, {
      name: "copula-theta",
      label: "Copula parameter",
      value: strength("theta"),
      track: ({ model }) => ({
        min: model.copula?.family === "gumbel" ? 1 : 0.1,
        max: 20,
        step: 0.1,
      }),
    }),
  ];
  page.watch(async ({ model: { copula } }) => {
    if (!copula || copula === asked) return;
    asked = copula;
    // An impossible copula is explained with the view's results.
    const unknown = { theta: Number.NaN, tau: Number.NaN };
    derived = await page.ask<Strength>("copula-strength", copula).catch(() => unknown);
    for (const each of sliders) each.refresh();
  });
  return {
    elements: sliders.map(({ element }) => element),
    tau: () => strength("tau").get(page.state),
  };
}

export function dependenceControls(page: Page): HTMLElement[] {
  const copula = copulaSliders(page);
  const kind: Binding<Dependence> = {
    get: ({ model }) => dependenceOf(model),
    set(state, value) {
      if (value === "matrix") return state;
      const isCopula = value !== "rho" && value !== "neighbours";
      const tau = copula.tau() > 0 ? copula.tau() : 0.5;
      return setDependence(state, value, isCopula ? tau : rho.get(state));
    },
  };
  const choice = menu(page, {
    name: "dependence",
    label: "Dependence",
    value: kind,
    choices: KINDS,
  });
  // A matrix comes from the editor or a preset, so the menu offers it only while there is one.
  offerOnly(page, choice, "matrix", (state) => kind.get(state) === "matrix");
  const correlation = slider(page, {
    name: "rho",
    label: "Correlation ρ",
    value: rho,
    track: (state) => ({ min: leastRho(state), max: 1, step: 0.01, negativeShare: NEGATIVE_SHARE }),
    uneven: true,
    marks: rhoMarks,
    detail: (_, state) => (isChain(state) ? "at lag 1" : ""),
  });
  return [
    choice,
    when(page, (state) => kind.get(state) === "rho" || isChain(state), correlation.element),
    when(page, (state) => kind.get(state) === "matrix", matrixSummary(page)),
    when(page, ({ model }) => model.copula !== undefined, ...copula.elements),
  ];
}
