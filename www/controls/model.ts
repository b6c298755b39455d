// The controls of the model that all views share.

import { termCount, termName } from "../state/model.ts";
import { problemOf } from "../state/problem/current.ts";
import { display, settings } from "../state/settings.ts";
import type { Binding, State } from "../state/state.ts";
import { formatCount, formatNumber } from "../state/text.ts";
import { DECIBEL, isInDecibels, units } from "../state/units.ts";
import { type Action, actionButton } from "../ui/actions.ts";
import { formatAmount } from "../ui/amounts.ts";
import { assign, button, fill, h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { logarithmSlider, unitMenu } from "./amount.ts";
import { countControls } from "./counts.ts";
import { SIGMA_TRACK } from "./covariance-entries.ts";
import { dependenceControls } from "./dependence.ts";
import { checkbox, folded, group, numberField, when } from "./fields.ts";
import { inputSliders } from "./inputs.ts";
import {
  allTerms,
  areUnequal,
  count,
  makeEqual,
  oneTerm,
  type Parameter,
  valuesOf,
  weightOf,
} from "./model-edits.ts";
import { type Mark, slider, type Track } from "./slider.ts";

/** More terms than this are edited in a table. */
const MOST_TERM_SLIDERS = 30;

const FURTHER = "Copulas, counts and units";

const termByTerm = display.bind("termByTerm");

const differ = (state: State, parameter: Parameter) => areUnequal(valuesOf(state.model, parameter));
/** A plan or an average has inputs of its own, and no terms to edit. */
const hasTerms = (state: State) => problemOf(state).kind === "terms";
const canList = (state: State) => hasTerms(state) && termCount(state.model) <= MOST_TERM_SLIDERS;
const isListed = (state: State) => termByTerm.get(state) && canList(state);

/**
 * Marks where σ breaks the Hermite series' condition, if the reader has pinned its reference. The
 * condition is on the largest σ, and `shareOfLargest` is the slider's value divided by that.
 */
function hermiteLimit(state: State, shareOfLargest: number): Mark[] {
  const reference = settings.get(state).hermiteReference;
  if (!reference || display.get(state).preset !== null) return [];
  return [
    {
      at: Math.SQRT2 * reference.sigma * shareOfLargest,
      label: "Hermite’s condition fails",
      bad: "above",
    },
  ];
}

/** The track of μ. It is centred on zero, unless μ is far from zero, as for a sum in millions or in dBm. */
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

const muLabel = (state: State) => (isInDecibels(state) ? "Mean level μ" : "Log mean μ");
const sigmaLabel = (state: State) => (isInDecibels(state) ? "Spread σ" : "Log spread σ");

/** The sliders for μ and σ: of one term, or without `index` of all. */
function termSliders(page: Page, index?: number): HTMLElement[] {
  const bind = (parameter: Parameter) =>
    index === undefined ? allTerms(parameter) : oneTerm(parameter, index);
  const isAverage = (state: State, parameter: Parameter) =>
    index === undefined && differ(state, parameter);
  const mu = logarithmSlider(page, {
    name: "mu",
    key: index === undefined ? undefined : `mu-${index + 1}`,
    label: muLabel,
    value: bind("mu"),
    track: trackAround(bind("mu")),
    detail: (_, state) => (isAverage(state, "mu") ? "average" : ""),
  });
  const sigma = logarithmSlider(page, {
    name: "sigma",
    key: index === undefined ? undefined : `sigma-${index + 1}`,
    label: sigmaLabel,
    value: bind("sigma"),
    track: SIGMA_TRACK,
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

/** One element for each term while they are listed. `dress` writes the term's current name on it. */
function forEachTerm(
  page: Page,
  make: (index: number) => HTMLElement,
  dress: (element: HTMLElement, names: State["names"], index: number) => void,
): HTMLElement {
  const element = h("div", { class: "when" });
  const made: HTMLElement[] = [];
  page.watch((state) => {
    const shown = isListed(state) ? termCount(state.model) : 0;
    while (made.length < shown) made.push(make(made.length));
    for (const [index, each] of made.entries()) dress(each, state.names, index);
    if (element.children.length !== shown) fill(element, ...made.slice(0, shown));
  });
  return element;
}

/** A line of μ and σ for each term, under the two headings. */
function termRows(page: Page): HTMLElement {
  const row = (index: number) =>
    h(
      "div",
      { class: "term-row", role: "group" },
      h("span", { class: "name" }),
      h("span", {}, String(index + 1)),
      ...termSliders(page, index),
    );
  const rows = forEachTerm(page, row, (element, names, index) => {
    assign(element, { ariaLabel: termName(names, index) });
    setText(element.children[0], names[index] ?? "");
  });
  const [mu, sigma] = [h("div"), h("div")];
  page.watch((state) => {
    const unit = isInDecibels(state) ? ", dB" : "";
    setText(mu, muLabel(state) + unit);
    setText(sigma, sigmaLabel(state) + unit);
  });
  const headings = h("div", { class: "term-row", "aria-hidden": "true" }, h("span"), mu, sigma);
  return h("div", { class: "term-rows" }, headings, rows);
}

function weightFields(page: Page): HTMLElement {
  return forEachTerm(
    page,
    (index) => numberField(page, { name: "weight", label: "Weight", value: weightOf(index) }),
    (field, names, index) => setText(field.children[0], `Weight of ${termName(names, index)}`),
  );
}

/** The sliders of a plan or an average, which are made when there first is one. */
function pathSliders(page: Page): HTMLElement {
  const holder = h("div", { class: "when" });
  let isMade = false;
  page.watch((state) => {
    if (isMade || hasTerms(state)) return;
    isMade = true;
    holder.append(inputSliders(page).element);
  });
  return when(page, (state) => !hasTerms(state), holder);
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
  const listing = checkbox(page, {
    name: "term-by-term",
    label: "Term by term",
    value: termByTerm,
  });
  const dependence = dependenceControls(page);
  const further = folded(
    FURTHER,
    when(page, hasTerms, ...dependence.further, ...countControls(page)),
    unitMenu(page),
    weightFields(page),
    when(page, isListed, equalise),
  );
  // A count's sliders are in the fold, so it is open while a link or a preset has brought a count.
  let wasCounted = false;
  page.watch(({ model }) => {
    const isCounted = model.count !== undefined;
    const isInUse = further.matches(":focus-within");
    if (isCounted !== wasCounted && !isInUse) further.toggleAttribute("open", isCounted);
    wasCounted = isCounted;
  });
  page.watch((state) => setText(further.children[0], hasTerms(state) ? FURTHER : "Units"));
  return group(
    "The sum",
    h("div", { class: "corner" }, actionButton(page, edit)),
    when(
      page,
      hasTerms,
      remarks(page),
      terms.element,
      when(page, canList, listing),
      when(page, (state) => !isListed(state), ...termSliders(page)),
      when(page, isListed, termRows(page)),
      ...dependence.inView,
    ),
    pathSliders(page),
    further,
  );
}
