// One term under a tilt: the laws that it nears, its Laplace transform and its samplers.

import { checkbox, menu, more, when } from "../../../controls/fields.ts";
import { numberList } from "../../../controls/number-list.ts";
import { samplesSlider } from "../../../controls/sampling.ts";
import { slider } from "../../../controls/slider.ts";
import { Figure } from "../../../figure/figure.ts";
import { termCount, termName } from "../../../state/model.ts";
import { tilting } from "../../../state/slices/tilting.ts";
import type { State } from "../../../state/state.ts";
import { h } from "../../../ui/dom.ts";
import { createNotes, type Note } from "../../../ui/notes.ts";
import type { Mounted, Page } from "../../../ui/view.ts";
import type { TiltedTerm } from "./compute.ts";
import { acceptancePlot, densityPlot, laplacePlot } from "./plots.ts";
import { meansTable, summaryTables, transformTable } from "./tables.ts";
import { chosenTerm, forEach, SAMPLERS, thetaRange } from "./term.ts";

const hasListedTerms = ({ model }: State) =>
  [model.mu, model.sigma, model.weights, model.cov].some(Array.isArray);

function tiltControls(page: Page): HTMLElement[] {
  const term = slider(page, {
    name: "tilted-term",
    label: "Term",
    value: tilting.bind("term"),
    track: ({ model }) => ({ min: 1, max: termCount(model), step: 1 }),
    detail: (number, { names, model }) => termName(names, Math.min(number, termCount(model)) - 1),
  });
  const theta = slider(page, {
    name: "theta",
    label: "Tilt θ",
    value: tilting.bind("theta"),
    track(state) {
      const [min, max] = thetaRange(chosenTerm(state));
      return { min, max, step: 0.02 };
    },
    logarithmic: true,
  });
  const power = slider(page, {
    name: "power",
    label: "Power k in the transform",
    value: tilting.bind("power"),
    track: { min: 0, max: 4, step: 1 },
  });
  const sampler = menu(page, {
    name: "sampler",
    label: "Draw by",
    value: tilting.bind("sampler"),
    choices: { best: "The best sampler", ...forEach(SAMPLERS, (name) => SAMPLERS[name].label) },
  });
  return [
    when(page, hasListedTerms, term.element),
    theta.element,
    power.element,
    more(sampler, samplesSlider(page), ...extraControls(page)),
  ];
}

function extraControls(page: Page): HTMLElement[] {
  const list = (name: "otherThetas" | "otherSigmas" | "means", label: string) =>
    numberList(page, { name, label, placeholder: "none", value: tilting.bind(name) });
  return [
    list("otherThetas", "More θ"),
    list("otherSigmas", "More σ"),
    list("means", "Table of means"),
    menu(page, {
      name: "table",
      label: "Table shows",
      value: tilting.bind("table"),
      choices: { saddlepoints: "Saddlepoints", powers: "Powers of the transform" },
    }),
  ];
}

function notesOn(
  { histogram: { sampler }, samplers, transforms, rows }: TiltedTerm,
  isFinal: boolean,
): Note[] {
  const noted = isFinal ? [...transforms, rows] : transforms;
  const notes: Note[] = noted.flatMap(({ note }) => (note ? [{ text: note }] : []));
  if (samplers[sampler].accepted > 0) return notes;
  return [
    {
      pen: SAMPLERS[sampler],
      text: "It accepted nothing at this tilt, so there are no draws to show.",
    },
    ...notes,
  ];
}

export function termPicture(page: Page): Mounted<TiltedTerm> {
  const toggle = (name: "logDensity" | "laplaceErrors", label: string) => [
    checkbox(page, { name, label, value: tilting.bind(name) }),
  ];
  const density = new Figure(page, {
    id: "tilted-density",
    title: "Density of the tilted term",
    resample: true,
    tools: toggle("logDensity", "Log scale"),
  });
  const laplace = new Figure(page, {
    id: "laplace-transform",
    title: "Laplace transform",
    tools: toggle("laplaceErrors", "Errors"),
  });
  const acceptance = new Figure(page, { id: "acceptance", title: "Acceptance rates" });
  const tables = [summaryTables(), meansTable(), transformTable()];
  const [summary, means, transforms] = tables;
  const notes = createNotes();
  return {
    controls: tiltControls(page),
    stage: [
      ...means.elements,
      h("div", { class: "plots" }, density.element),
      h("div", { class: "aside" }, ...summary.elements),
      h("div", { class: "pair" }, laplace.element, acceptance.element),
      notes.element,
      ...transforms.elements,
    ],
    show(result, state, isFinal) {
      const { logDensity, power, laplaceErrors } = tilting.get(state);
      density.show(densityPlot(result, logDensity));
      laplace.show(laplacePlot(result, power, laplaceErrors));
      acceptance.show(acceptancePlot(result));
      for (const table of tables) table.show(result);
      notes.show(notesOn(result, isFinal));
    },
  };
}
