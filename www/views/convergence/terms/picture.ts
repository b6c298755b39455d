// An expansion as a sum of corrections: its reference, one polynomial, that term, and the sum so far.

import { bestSettingsButton } from "../../../controls/best-settings.ts";
import { automaticRule, expansionControls, trackTo } from "../../../controls/expansions.ts";
import { more, switcher, when } from "../../../controls/fields.ts";
import { fitNotes } from "../../../controls/fit-notes.ts";
import { revealOnInput } from "../../../controls/pictures.ts";
import { type Slider, slider } from "../../../controls/slider.ts";
import { Figure } from "../../../figure/figure.ts";
import type { ExpansionParts } from "../../../lib/unstable/expansions.ts";
import { FAMILIES, type Family } from "../../../state/methods.ts";
import { MAX_ORDER, settings } from "../../../state/settings.ts";
import { convergence } from "../../../state/slices/convergence.ts";
import type { State } from "../../../state/state.ts";
import { isInDecibels } from "../../../state/units.ts";
import { button, fill, h } from "../../../ui/dom.ts";
import { createNotes } from "../../../ui/notes.ts";
import { PENS } from "../../../ui/pens.ts";
import { withPowers } from "../../../ui/powers.ts";
import type { Mounted, Page } from "../../../ui/view.ts";
import { withExample } from "../offer.ts";
import { barHandles } from "./bars.ts";
import type { Terms } from "./compute.ts";
import {
  coefficientLimit,
  coefficientPlot,
  correctionPlot,
  polynomialPlot,
  referencePlot,
  runningSumPlot,
} from "./plots.ts";
import { indexed, termOf } from "./term.ts";
import { describeTerm } from "./wording.ts";
import "./terms.css";

const PANELS = [
  { id: "term-reference", title: "1. Start from a reference", plot: referencePlot },
  { id: "term-polynomial", title: "2. Multiply it by a polynomial", plot: polynomialPlot },
  { id: "term-correction", title: "3. Scale that to cancel what is missing", plot: correctionPlot },
  { id: "term-sum", title: "4. Add it to the sum so far", plot: runningSumPlot },
];

const familyOf = (state: State) => convergence.get(state).family;
const orderOf = (state: State) => settings.get(state)[`${familyOf(state)}Order`];

/** How far the reader has moved the coefficient of degree K. */
function movedBy(state: State): number {
  const { moved } = convergence.get(state);
  return moved?.degree === orderOf(state) ? moved.by : 0;
}

/** Makes this degree the order K, with its coefficient moved `by` so much. */
function choose(state: State, degree: number, by = 0): State {
  const ordered = settings.set(state, { [`${familyOf(state)}Order`]: degree });
  return convergence.set(ordered, { moved: by === 0 ? null : { degree, by } });
}

function familySwitcher(page: Page): HTMLElement {
  return switcher<Family>(page, {
    name: "family",
    label: "Polynomials",
    value: {
      get: familyOf,
      set: (state, family) => convergence.set(state, { family, moved: null }),
    },
    choices: { hermite: "Hermite", laguerre: "Laguerre" },
  });
}

function coefficientSlider(
  page: Page,
  family: Family,
  parts: () => ExpansionParts | undefined,
): Slider {
  const best = (state: State) => parts()?.coefficients[orderOf(state)] ?? Number.NaN;
  const restore = button("Restore", () => page.update((state) => choose(state, orderOf(state))), {
    class: "quiet",
    "aria-label": "Restore the true coefficient",
  });
  return slider(page, {
    name: "coefficient",
    label: (state) => `Coefficient ${indexed("a", orderOf(state))}`,
    value: {
      get: (state) => best(state) + movedBy(state),
      set: (state, value) => choose(state, orderOf(state), value - best(state)),
    },
    track(state) {
      const shown = parts();
      // The limit of the bars leaves out a₀, which is 1.
      const { max, step } = trackTo(shown && orderOf(state) > 0 ? coefficientLimit(shown) : 2);
      return { min: -max, max, step };
    },
    marks: (state) => [{ at: best(state), label: "true value" }],
    pen: PENS[family],
    tools: [when(page, (state) => movedBy(state) !== 0, restore)],
  });
}

export function termsPicture(page: Page): Mounted<Terms> {
  let result: Terms | undefined;
  /** The bar under the pointer, whose term is shown in place of K's. */
  let pointed: number | undefined;
  const parts = () => result?.expansion.parts;
  const last = () => (parts()?.coefficients.length ?? 1) - 1;
  const degree = () => Math.min(pointed ?? result?.order ?? 0, last());

  const panels = PANELS.map(({ id, title, plot }) => ({
    plot,
    figure: new Figure(page, { id, title, group: "terms", legend: false }),
  }));
  const overlay = barHandles(page, {
    shown: () => ({ degree: degree(), last: last() }),
    point(bar) {
      if (bar === pointed) return;
      pointed = bar;
      draw();
    },
    pick: (bar) => page.update((state) => choose(state, bar)),
    move(bar, coefficient) {
      const by = Number((coefficient - (parts()?.coefficients[bar] ?? 0)).toPrecision(3));
      page.update((state) => choose(state, bar, by));
    },
  });
  const bars = new Figure(page, {
    id: "term-coefficients",
    title: "The coefficients: drag a bar",
    legend: false,
    overlay,
  });
  const reading = h("p", { id: "term-reading", class: "answer" });
  const addNext = button("Add the next correction", () =>
    page.update((state) => choose(state, orderOf(state) + 1)),
  );
  page.watch((state) => {
    addNext.disabled = orderOf(state) >= MAX_ORDER;
  });
  const notes = createNotes();

  function draw(): void {
    const shown = parts();
    if (!result || !shown) return;
    const isMovable = degree() === orderOf(page.state);
    const term = termOf(shown, degree(), isMovable ? movedBy(page.state) : 0);
    const scene = {
      family: result.family,
      parts: shown,
      term,
      isInDecibels: isInDecibels(page.state),
    };
    for (const { figure, plot } of panels) figure.show(plot(scene));
    bars.show(coefficientPlot(scene));
    fill(reading, ...withPowers(describeTerm(term, shown)));
  }

  const byFamily = FAMILIES.map((family) => {
    const expansion = expansionControls(page, [family]);
    const coefficient = coefficientSlider(page, family, parts);
    const further = more(bestSettingsButton(page), automaticRule(page), ...expansion.references);
    const controls = [...expansion.sliders, coefficient.element, expansion.release, further];
    for (const control of [expansion.sliders[0], coefficient.element])
      revealOnInput(control, panels[2].figure.element);
    const element = when(page, (state) => familyOf(state) === family, ...controls);
    return { expansion, coefficient, element };
  });
  const pair = (id: string, from: number) =>
    h(
      "div",
      { id, class: "panels" },
      ...panels.slice(from, from + 2).map(({ figure }) => figure.element),
    );
  const picture = h(
    "div",
    { id: "expansion-terms", class: "one-screen" },
    pair("term-factors", 0),
    pair("term-effect", 2),
    h(
      "div",
      { class: "with-reading" },
      bars.element,
      h("div", {}, reading, addNext, notes.element),
    ),
  );
  const refusal = createNotes();
  return {
    controls: [familySwitcher(page), ...byFamily.map(({ element }) => element)],
    stage: [picture, refusal.element],
    screens: [
      { title: "All four steps", parts: ["term-factors", "term-effect"] },
      { title: "Correction and sum", parts: ["term-effect", "term-reading"] },
      { title: "Coefficients", parts: ["term-effect", "term-coefficients"] },
    ],
    show(latest) {
      if (latest.order !== result?.order && latest.order !== pointed) pointed = undefined;
      result = latest;
      const { family, expansion, spread } = latest;
      const said = fitNotes(page, PENS[family], expansion);
      picture.hidden = !expansion.parts;
      notes.show(expansion.parts ? said : []);
      refusal.show(expansion.parts ? [] : withExample(page, said));
      draw();
      const controls = byFamily[FAMILIES.indexOf(family)];
      controls.expansion.show({ [family]: expansion.parameters, spread });
      controls.coefficient.element.hidden = !expansion.parts;
      controls.coefficient.refresh();
    },
  };
}
