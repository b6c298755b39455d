import { bestSettingsButton } from "../../../controls/best-settings.ts";
import { automaticRule, expansionControls } from "../../../controls/expansions.ts";
import { more, switcher } from "../../../controls/fields.ts";
import { fitNotes } from "../../../controls/fit-notes.ts";
import { samplesSlider } from "../../../controls/sampling.ts";
import { slider } from "../../../controls/slider.ts";
import { type Cell, mapPlot } from "../../../figure/error-map.ts";
import { Figure } from "../../../figure/figure.ts";
import { FAMILIES } from "../../../state/methods.ts";
import { MAX_ORDER, type Settings, settings } from "../../../state/settings.ts";
import { convergence } from "../../../state/slices/convergence.ts";
import { formatScientific } from "../../../state/text.ts";
import { fill, h } from "../../../ui/dom.ts";
import { createNotes, type Note } from "../../../ui/notes.ts";
import { PENS, swatch } from "../../../ui/pens.ts";
import { withPowers } from "../../../ui/powers.ts";
import { createTable, type TableCell } from "../../../ui/table.ts";
import type { Mounted, Page } from "../../../ui/view.ts";
import { withExample } from "../offer.ts";
import type { Study } from "./compute.ts";
import { coefficientPlot, errorPlot, penOf, SOURCES } from "./plots.ts";
import { best, verdict } from "./wording.ts";

function rows({ traces }: Study, current: Settings): TableCell[][] {
  const cell = (value?: number) =>
    value === undefined ? null : { show: formatScientific(value, 3), value };
  return FAMILIES.flatMap((family) =>
    SOURCES.map((source) => {
      const pen = penOf(family, source);
      const { errors } = traces[family][source];
      const least = errors && best(errors);
      return [
        {
          show: [swatch(pen, source === "exact" ? "line" : "points"), pen.label],
          value: pen.label,
        },
        cell(errors?.[current[`${family}Order`]]),
        cell(least?.error),
        least && least.error < Infinity ? least.order : null,
      ];
    }),
  );
}

const notesOn = (page: Page, { traces }: Study): Note[] =>
  FAMILIES.flatMap((family) =>
    SOURCES.flatMap((source) => fitNotes(page, PENS[family], traces[family][source])),
  );

export function errorsPicture(page: Page): Mounted<Study> {
  const expansions = expansionControls(page);
  const highest = slider(page, {
    name: "highest",
    label: "Plot up to order",
    value: convergence.bind("highest"),
    track: { min: 10, max: MAX_ORDER, step: 1 },
  });
  const mapSource = switcher(page, {
    name: "coefficients",
    label: "Map shows",
    value: settings.bind("coefficients"),
    choices: { exact: "Exact", simulated: "Simulated" },
  });
  const errors = new Figure(page, {
    id: "error-by-order",
    title: "Error against K",
    group: "convergence",
  });
  const sizes = new Figure(page, {
    id: "coefficients",
    title: "Coefficients",
    group: "convergence",
    legend: false,
  });
  const map = new Figure(page, {
    id: "error-map",
    title: "Laguerre’s error in the body: click a cell",
    legend: false,
  });
  const table = createTable({ id: "convergence-errors", title: "L² error up to the mean" });
  const answer = h("p", { id: "convergence-reading", class: "answer" });
  const notes = createNotes();
  const plots = h("div", { class: "plots" }, errors.element);
  const pick = (cell: Cell) => page.update((state) => settings.set(state, cell));
  return {
    controls: [
      ...expansions.sliders,
      samplesSlider(page),
      expansions.release,
      more(
        bestSettingsButton(page),
        automaticRule(page),
        highest.element,
        mapSource,
        ...expansions.references,
      ),
    ],
    stage: [
      plots,
      h("div", { class: "aside" }, answer, table.element, notes.element),
      h("div", { class: "pair" }, sizes.element, map.element),
    ],
    screens: [
      { title: "Error against K", parts: ["error-by-order", "convergence-reading"] },
      { title: "Coefficients", parts: ["coefficients"] },
      { title: "Map of the error", parts: ["error-map"] },
      { title: "Table of errors", parts: ["convergence-errors"] },
    ],
    show(study, state) {
      const current = settings.get(state);
      const applies = FAMILIES.some((family) => study.traces[family].exact.coefficients);
      for (const part of [plots, sizes.element, table.element]) part.hidden = !applies;
      errors.show(errorPlot(study, current));
      sizes.show(coefficientPlot(study));
      const [hermite, laguerre] = FAMILIES.map((family) => study.traces[family].exact.parameters);
      map.element.hidden = study.map.rows.length === 0;
      if (!map.element.hidden) map.show(mapPlot(study.map, study.spread, pick));
      table.show(["Coefficients", "At your K", "Least", "at K"], rows(study, current));
      fill(answer, ...withPowers(verdict(study)));
      const said = notesOn(page, study);
      notes.show(applies ? said : withExample(page, said));
      expansions.show({ hermite, laguerre, spread: study.spread });
    },
  };
}
