// How the terms depend on each other: one correlation, a chain of neighbours, a matrix, or a copula.

import { lowestRho, type Model, termCount } from "../state/model.ts";
import { compare } from "../state/slices/compare.ts";
import type { Binding, State } from "../state/state.ts";
import { hint } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { isCapped } from "./covariance-entries.ts";
import { choosePair, covarianceMap } from "./covariance-map.ts";
import { menu, offerOnly, when } from "./fields.ts";
import {
  changeModel,
  chooseDependence,
  type Dependence,
  dependenceOf,
  hasMatrix,
  rho,
} from "./model-edits.ts";
import { type Mark, slider, type Track } from "./slider.ts";

const KINDS: Record<Dependence, string> = {
  rho: "One correlation",
  neighbours: "Neighbours",
  matrix: "A matrix",
  clayton: "Clayton copula",
  frank: "Frank copula",
  gumbel: "Gumbel copula",
};

const RHO_DETAILS: Partial<Record<Dependence, string>> = {
  rho: "all pairs",
  neighbours: "at lag 1",
  matrix: "average",
};

type Strength = { theta: number; tau: number };

/** The least share of the track of ρ that lies below zero. */
const NEGATIVE_SHARE = 1 / 3;

const isChain = ({ model }: State) => dependenceOf(model) === "neighbours";
const isCounted = ({ model }: State) => model.count !== undefined;

/** A count may bring any number of occurrences, which could not all share a negative ρ. */
function leastRho(state: State): number {
  if (isCounted(state)) return 0;
  return isChain(state) ? -1 : lowestRho(state.model);
}

/** Marks zero and the lowest possible ρ. Only a typed value can go below that. */
function rhoMarks(state: State): Mark[] {
  const zero = { at: 0, label: "0" };
  if (leastRho(state) === -1 || isCounted(state)) return [zero];
  const label = `−1/${termCount(state.model) - 1}`;
  const lowest: Mark = { at: leastRho(state), label, bad: "below" };
  return rho.get(state) < lowest.at ? [lowest] : [lowest, zero];
}

const TAU_TRACK: Track = { min: 0.01, max: 0.95, step: 0.01 };

const UNKNOWN: Strength = { theta: Number.NaN, tau: Number.NaN };

/**
 * A copula's τ and its parameter. The model holds whichever was set last. The engine supplies the
 * other, and `onDerived` is called when it has.
 */
function copulaStrength(
  page: Page,
  onDerived: () => void = () => {},
): (key: keyof Strength) => Binding<number> {
  let derived = UNKNOWN;
  let asked: Model["copula"];
  page.watch(async ({ model: { copula } }) => {
    if (!copula || copula === asked) return;
    asked = copula;
    // An impossible copula is explained with the view's results.
    derived = await page.ask<Strength>("copula-strength", copula).catch(() => UNKNOWN);
    onDerived();
  });
  return (key) => ({
    get: ({ model }) => model.copula?.[key] ?? derived[key],
    set: (state, value) =>
      changeModel(state, {
        copula: { family: state.model.copula?.family ?? "clayton", [key]: value },
      }),
  });
}

const hasCopula = ({ model }: State) => model.copula !== undefined;
const mustBeIndependent = ({ model }: State) => isCapped(model);
/** Terms with a count, a deductible or a limit can have no matrix and no copula. */
const isRestricted = (state: State) => isCounted(state) || mustBeIndependent(state);

/** The menu of the kinds of dependence. A change from one copula to another keeps `tau`. */
export function dependenceMenu(page: Page, tau = copulaStrength(page)("tau")): HTMLElement {
  const kind: Binding<Dependence> = {
    get: ({ model }) => dependenceOf(model),
    set(state, value) {
      const isCopula = value !== "rho" && value !== "neighbours";
      const keptTau = tau.get(state) > 0 ? tau.get(state) : 0.5;
      return chooseDependence(state, value, isCopula ? keptTau : rho.get(state));
    },
  };
  const choice = menu(page, {
    name: "dependence",
    label: "Dependence",
    value: kind,
    choices: KINDS,
  });
  // A matrix comes from Σ's entries, the editor or a preset, so it is listed only while there is one.
  offerOnly(page, choice, "matrix", hasMatrix);
  return when(page, (state) => !isRestricted(state) || kind.get(state) !== "rho", choice);
}

/** Moving all the pairs at once puts the joint law of the first pair on show, unless another is. */
function showingAPair(binding: Binding<number>): Binding<number> {
  return {
    get: binding.get,
    set(state, value) {
      const moved = binding.set(state, value);
      return compare.get(state).pair ? moved : choosePair(moved, 0, 1);
    },
  };
}

const INDEPENDENT = "Terms with a deductible or a limit are independent.";

function hasRho(state: State): boolean {
  // A link may hold a limit with a ρ, which the reader must then be able to remove.
  if (mustBeIndependent(state)) return rho.get(state) !== 0;
  return !hasCopula(state) && (termCount(state.model) > 1 || isCounted(state));
}

export interface DependenceControls {
  /** Σ, and the slider that moves all its pairs. */
  inView: HTMLElement[];
  /** The menu of kinds, and a copula's own parameter. */
  further: HTMLElement[];
}

export function dependenceControls(page: Page): DependenceControls {
  const strength = copulaStrength(page, () => {
    for (const control of [tau, parameter, map]) control.refresh();
  });
  const tau = slider(page, {
    name: "tau",
    label: "Kendall’s τ",
    value: showingAPair(strength("tau")),
    track: TAU_TRACK,
    detail: (_, { model }) => KINDS[dependenceOf(model)],
  });
  const parameter = slider(page, {
    name: "copula-theta",
    label: "Copula parameter",
    value: showingAPair(strength("theta")),
    track: ({ model }) => ({
      min: model.copula?.family === "gumbel" ? 1 : 0.1,
      max: 20,
      step: 0.1,
    }),
  });
  const rhoTrack = (state: State): Track => ({
    min: leastRho(state),
    max: 1,
    step: 0.01,
    negativeShare: NEGATIVE_SHARE,
  });
  const correlation = slider(page, {
    name: "rho",
    label: "Correlation ρ",
    value: showingAPair(rho),
    track: rhoTrack,
    uneven: true,
    marks: rhoMarks,
    detail: (_, state) =>
      isCounted(state) ? "all occurrences" : (RHO_DETAILS[dependenceOf(state.model)] ?? ""),
  });
  const map = covarianceMap(page, (state) => {
    if (hasCopula(state)) return { name: "Kendall’s τ", value: strength("tau"), track: TAU_TRACK };
    if (!isRestricted(state)) return undefined;
    const lock = mustBeIndependent(state) ? INDEPENDENT : undefined;
    return { name: "ρ", value: rho, track: rhoTrack(state), lock };
  });
  const reason = hint(INDEPENDENT);
  return {
    inView: [
      map.element,
      when(page, hasRho, correlation.element),
      when(page, hasCopula, tau.element),
      when(page, mustBeIndependent, reason),
    ],
    further: [dependenceMenu(page, strength("tau")), when(page, hasCopula, parameter.element)],
  };
}
