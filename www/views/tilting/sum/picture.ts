// The Laguerre expansion in three steps: tilt the sum, fit that, and undo the tilt.

import { bestSettingsButton } from "../../../controls/best-settings.ts";
import { automaticRule, expansionControls } from "../../../controls/expansions.ts";
import { more } from "../../../controls/fields.ts";
import { fitNotes } from "../../../controls/fit-notes.ts";
import { revealOnInput } from "../../../controls/pictures.ts";
import { type Cell, mapPlot } from "../../../figure/error-map.ts";
import { Figure } from "../../../figure/figure.ts";
import type { Plot } from "../../../figure/plot.ts";
import { readingUnderTitle } from "../../../figure/reading.ts";
import { offBy } from "../../../figure/series.ts";
import { settings } from "../../../state/settings.ts";
import { h, setText } from "../../../ui/dom.ts";
import { createNotes } from "../../../ui/notes.ts";
import { PENS } from "../../../ui/pens.ts";
import type { Mounted, Page } from "../../../ui/view.ts";
import type { Misfit, TiltedSum } from "./compute.ts";
import { fitPlot, tiltPlot, untiltPlot } from "./plots.ts";

interface Step {
  id: string;
  title: string;
  plot(result: TiltedSum): Plot;
  read(result: TiltedSum): string;
}

const describe = (misfit: Misfit) => offBy(misfit) + (misfit.spike ? ", but for a spike" : "");

const STEPS: Step[] = [
  {
    id: "tilt",
    title: "1. Tilt the sum",
    plot: tiltPlot,
    read: ({ atom, laguerre: { tilted } }) =>
      !tilted
        ? "This sum cannot be expanded, so it is left as it is."
        : atom
          ? "Where a term occurs: times exp(−θx), the tail is lighter."
          : "Times exp(−θx), the tail is lighter.",
  },
  {
    id: "tilted-fit",
    title: "2. Fit a corrected gamma",
    plot: fitPlot,
    read: ({ laguerre: { misfits, parameters } }) =>
      misfits ? `Up to K = ${parameters?.order}: ${describe(misfits.tilted)}.` : "",
  },
  {
    id: "untilt",
    title: "3. Untilt the fit",
    plot: untiltPlot,
    read: ({ laguerre: { misfits } }) =>
      misfits ? `Times exp(θx): ${describe(misfits.untilted)}.` : "",
  },
];

/** A figure with a sentence under its title. */
function readFigure(page: Page, id: string, title: string, group?: string) {
  const figure = new Figure(page, { id, title, group, legend: false, resample: id === "tilt" });
  return { figure, reading: readingUnderTitle(figure) };
}

export function sumPicture(page: Page): Mounted<TiltedSum> {
  const expansion = expansionControls(page, ["laguerre"]);
  const steps = STEPS.map((step) => ({
    ...step,
    ...readFigure(page, step.id, step.title, "tilt-steps"),
  }));
  const map = readFigure(page, "tilt-map", "The error: click a cell");
  setText(map.reading, "The L² error in the body. Light is best.");
  const notes = createNotes();
  const pick = (cell: Cell) => page.update((state) => settings.set(state, cell));
  const figures = [...steps, map].map(({ figure }) => figure.element);
  const [order, tilt] = expansion.sliders;
  revealOnInput(order, steps[1].figure.element);
  return {
    controls: [
      tilt,
      order,
      expansion.release,
      // Here a note can come and go while θ plays, without moving the plots.
      notes.element,
      more(bestSettingsButton(page), automaticRule(page), ...expansion.references),
    ],
    stage: [
      h(
        "div",
        { id: "tilt-steps", class: "one-screen" },
        h("div", { class: "panels" }, ...figures),
      ),
    ],
    show(result) {
      const { laguerre, spread } = result;
      for (const { figure, reading, plot, read } of steps) {
        figure.show(plot(result));
        setText(reading, read(result));
      }
      const isMapped = result.map.rows.length > 0;
      steps[1].figure.element.hidden = steps[2].figure.element.hidden = !laguerre.tilted;
      map.figure.element.hidden = !isMapped;
      if (isMapped) map.figure.show(mapPlot(result.map, spread, pick));
      notes.show(fitNotes(page, PENS.laguerre, laguerre));
      expansion.show({ laguerre: laguerre.parameters, spread });
    },
  };
}
