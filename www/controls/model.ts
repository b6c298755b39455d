// The controls of the model that all views share.

import { termCount, termName } from "../state/model.ts";
import { display, settings } from "../state/settings.ts";
import type { Binding, State } from "../state/state.ts";
import { formatCount, formatNumber } from "../state/text.ts";
import { DECIBEL, isInDecibels, units } from "../state/units.ts";
import { type Action, actionButton } from "../ui/actions.ts";
import { formatAmount } from "../ui/amounts.ts";
import { button, fill, h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { logarithmSlider, unitMenu } from "./amount.ts";
import { countControls } from "./counts.ts";
import { dependenceControls } from "./dependence.ts";
import { checkbox, group, numberField, when } from "./fields.ts";
import {
  allTerms,
  areUnequal,
  count,
  dependenceOf,
  makeEqual,
  oneTerm,
  type Parameter,
  valuesOf,
  weightOf,
} from "./model-edits.ts";
import { type Mark, slider, type Track } from "./slider.ts";

/** More terms than this are edited in a table. */
const MOST_TERM_SLIDERS = 30;

const termByTerm = display.bind("termByTerm");

const differ = (state: State, parameter: Parameter) => areUnequal(valuesOf(state.model, parameter));
const canList = ({ model }: State) => termCount(model) <= MOST_TERM_SLIDERS;
const isListed = (state: State) => termByTerm.get(state) && canList(state);

/** Where σ breaks the Hermite series' condition, if the reader has pinned its reference. */
function hermiteLimit(state: State, ofTheWidest: number): Mark[] {
  const reference = settings.get(state).hermiteReference;
  if (!reference || display.get(state).preset !== null) return [];
  return [
    {
      at: Math.SQRT2 * reference.sigma * ofTheWidest,
      label: "Hermite’s condition fails",
      bad: "above",
    },
  ];
}

/** A track about zero, or about a μ that lies beyond it, as that of a sum in millions or in dBm does. */
function trackAround(mu: Binding<number>): (state: State) => Track {
  const reach = 3;
  let centre = 0;
  return (state) => {
    const value = mu.get(state);
    if (Math.abs(value) < reach / 2) centre = 0;
    // In dB the track runs on to a whole number.
    else if (Math.abs(value - centre) > reach + DECIBEL) centre = reach * Math.round(value / reach);
    return { min: centre - reach, max: centre + reach, step: 0.01 };
  };
}

/** The sliders for μ and σ: of one term, or without `index` of all. */
function termSliders(page: Page, index?: number): HTMLElement[] {
  const bind = (parameter: Parameter) =>
    index === undefined ? allTerms(parameter) : oneTerm(parameter, index);
  const isAverage = (state: State, parameter: Parameter) =>
    index === undefined && differ(state, parameter);
  const mu = logarithmSlider(page, {
    name: "mu",
    label: (state) => (isInDecibels(state) ? "Mean level μ" : "Log mean μ"),
    value: bind("mu"),
    track: trackAround(bind("mu")),
    detail: (_, state) => (isAverage(state, "mu") ? "average" : ""),
  });
  const sigma = logarithmSlider(page, {
    name: "sigma",
    label: (state) => (isInDecibels(state) ? "Spread σ" : "Log spread σ"),
    value: bind("sigma"),
    track: { min: 0.05, max: 3, step: 0.01 },
    detail(value, state) {
      if (isAverage(state, "sigma")) return "average";
      return isInDecibels(state) ? "" : `variance ${formatNumber(value ** 2, 3)}`;
    },
    marks(state) {
      const share = isAverage(state, "sigma")
        ? bind("sigma").get(state) / Math.max(...valuesOf(state.model, "sigma"))
        : 1;
      return hermiteLimit(state, share);
    },
  });
  return [mu.element, sigma.element];
}

function eachTerm(page: Page): HTMLElement {
  const element = h("div", { class: "when" });
  const terms: HTMLElement[] = [];
  page.watch((state) => {
    const shown = isListed(state) ? termCount(state.model) : 0;
    for (let index = terms.length; index < shown; index++) {
      const weight = numberField(page, { name: "weight", label: "Weight", value: weightOf(index) });
      terms.push(group("", ...termSliders(page, index), weight));
    }
    for (const [index, term] of terms.entries())
      setText(term.children[0], termName(state.names, index));
    if (element.children.length !== shown) fill(element, ...terms.slice(0, shown));
  });
  return element;
}

/** Says what the sliders do not show. */
function remarks(page: Page): HTMLElement {
  const element = h("p", { class: "hint" });
  page.watch((state) => {
    const { model } = state;
    const weights = [model.weights ?? 1].flat();
    const negative = weights.filter((weight) => weight < 0).length;
    const subtracted = negative === weights.length ? "all" : formatCount(negative);
    const parts = [
      dependenceOf(model) === "matrix" && `of ${formatCount(termCount(model))} terms`,
      weights.some((weight) => weight !== 1) && "with weights",
      negative > 0 && `${subtracted} of them negative`,
      model.shift && `shifted by ${formatAmount(model.shift, units.get(state))}`,
    ].filter(Boolean);
    setText(element, parts.length > 0 ? `A sum ${parts.join(", ")}.` : "");
  });
  return element;
}

export function modelControls(page: Page, edit: Action): HTMLElement {
  const terms = slider(page, {
    name: "n",
    label: "Terms n",
    value: count,
    track: { min: 1, max: 30, step: 1 },
  });
  const equalise = button("Make the terms equal", () => page.update(makeEqual));
  return group(
    "The sum",
    h("div", { class: "corner" }, unitMenu(page)),
    remarks(page),
    when(page, ({ model }) => dependenceOf(model) !== "matrix", terms.element),
    when(page, (state) => !isListed(state), ...termSliders(page)),
    h(
      "div",
      { class: "row" },
      when(
        page,
        canList,
        checkbox(page, { name: "term-by-term", label: "Term by term", value: termByTerm }),
      ),
      actionButton(page, edit),
    ),
    eachTerm(page),
    when(page, isListed, equalise),
    ...dependenceControls(page),
    countControls(page),
  );
}
