import { expansionControls } from "../../../controls/expansions.ts";
import { menu, more, switcher } from "../../../controls/fields.ts";
import { fitNotes } from "../../../controls/fit-notes.ts";
import { setDependence } from "../../../controls/model-edits.ts";
import { numberList } from "../../../controls/number-list.ts";
import { samplesSlider } from "../../../controls/sampling.ts";
import { type Slider, slider } from "../../../controls/slider.ts";
import { Figure } from "../../../figure/figure.ts";
import { isPlainSum } from "../../../state/model.ts";
import { applyPreset } from "../../../state/preset.ts";
import { MAX_DEPTH, tails } from "../../../state/slices/tails.ts";
import type { State } from "../../../state/state.ts";
import { h } from "../../../ui/dom.ts";
import { createNotes, type Note } from "../../../ui/notes.ts";
import { PENS } from "../../../ui/pens.ts";
import type { Mounted, Page } from "../../../ui/view.ts";
import { presets } from "../presets.ts";
import type { Tails } from "./compute.ts";
import { ESTIMATOR_NAMES, type Side } from "./estimators.ts";
import { errorPlot, showsBand, tailPlot } from "./plots.ts";
import { tailTable } from "./table.ts";
import "./tails.css";

const SIDES = ["left", "right"] as const;

/** The tails that end more than half a power of ten short of the depth that was asked for. */
const shortTails = (depth: Tails["depth"]) =>
  SIDES.filter((side) => depth[side] < depth.asked - 0.5);

const powerOf = (depth: number) => `1e-${Math.round(depth)}`;

/** `known` gives the depths of the result on show. */
function depthSlider(page: Page, known: () => Tails["depth"] | undefined): Slider {
  return slider(page, {
    name: "depth",
    label: "Depth",
    value: tails.bind("depth"),
    track: { min: 1, max: MAX_DEPTH, step: 1 },
    detail(asked) {
      const depth = known();
      const [short] = depth ? shortTails(depth) : [];
      return depth && short
        ? `${short}: only ${powerOf(depth[short])}`
        : `down to ${powerOf(asked)}`;
    },
  });
}

function simulationControls(page: Page): HTMLElement[] {
  return [
    numberList(page, {
      name: "rows",
      label: "Table at x",
      placeholder: "automatic",
      value: tails.bind("rows"),
    }),
    menu(page, {
      name: "estimator",
      label: "Simulate by",
      value: tails.bind("estimator"),
      choices: {
        automatic: "The best estimator",
        tilting: "The paper’s tilting",
        "simulated-laplace": "Algorithm 4.4",
      },
    }),
    samplesSlider(page),
  ];
}

function tailFigures(
  page: Page,
  side: Side,
): { elements: HTMLElement[]; show(result: Tails): void } {
  const [id, name] = [`${side}-tail`, side === "left" ? "Left" : "Right"];
  const tail = new Figure(page, { id, title: `${name} tail`, resample: true });
  const error = new Figure(page, {
    id: `${id}-error`,
    title: `Errors in the ${side} tail`,
    group: id,
    legend: false,
  });
  return {
    elements: [tail.element, error.element],
    show(result) {
      tail.show(tailPlot(result, side));
      const errors = errorPlot(result, side);
      error.element.hidden = errors.series.every(({ decoration }) => decoration);
      error.show(errors);
    },
  };
}

function reachOf({ depth, atom }: Tails): Note[] {
  return shortTails(depth).map((side) => ({
    text:
      atom && side === "left" && depth.left <= 0.5 - Math.log10(atom.mass)
        ? "The left tail levels off at the probability that no term occurs."
        : `This model’s ${side} tail cannot be computed down to ${powerOf(depth.asked)}, so its plot stops at ${powerOf(depth[side])}.`,
    isCalm: true,
  }));
}

/** The saddlepoint is the paper's method, so where it does not apply the view offers a model for it. */
function remedyFor(page: Page, { estimates }: Tails, { model }: State): Note[] {
  const { parameters, refusal, notes } = estimates.saddlepoint1;
  if (parameters) return [];
  const isOnlyDependent = isPlainSum(model) && (model.rho || model.neighbours || model.copula);
  const [label, change]: [string, (state: State) => State] = isOnlyDependent
    ? ["Make the terms independent", (state) => setDependence(state, "rho", 0)]
    : ["Open the paper’s example", (state) => applyPreset(presets[0], state)];
  const offer = { label, accept: () => page.update(change) };
  return [
    {
      pen: { ...PENS.saddlepoint2, label: "Saddlepoint" },
      text: refusal ?? notes[0],
      isCalm: true,
      offer,
    },
  ];
}

/** A rough pass has few samples and a loose tolerance, so what it says of them is left out. */
function notesOn(page: Page, result: Tails, isFinal: boolean): Note[] {
  const { estimates, sampled } = result;
  const notes: Note[] = ESTIMATOR_NAMES.filter(
    (name) => estimates.saddlepoint1.parameters || !name.startsWith("saddlepoint"),
  ).flatMap((name) => fitNotes(page, PENS[name], { ...estimates[name], breaksCondition: false }));
  if (!isFinal) return notes;
  const { note, refusal } = sampled;
  notes.push(...fitNotes(page, PENS.importanceSampling, { refusal, notes: note ? [note] : [] }));
  if (showsBand(result, "left") || showsBand(result, "right")) {
    const text =
      "Its own error is the grey band. An estimator inside the band is as good as can be told.";
    notes.push({ pen: PENS.exact, text });
  }
  return notes;
}

export function curvesPicture(page: Page): Mounted<Tails> {
  let known: Tails["depth"] | undefined;
  const depth = depthSlider(page, () => known);
  const expansions = expansionControls(page);
  const [left, right] = [tailFigures(page, "left"), tailFigures(page, "right")];
  const table = tailTable();
  const notes = createNotes();
  const remedy = createNotes();
  const plots = h("div", { class: "tail-plots" }, ...left.elements, ...right.elements);
  const stage = h("div", { class: "tails" }, plots, notes.element, table.element);
  return {
    controls: [
      depth.element,
      switcher(page, {
        name: "quantity",
        label: "Plot",
        value: tails.bind("quantity"),
        choices: { probability: "Probability", density: "Density" },
      }),
      more(...simulationControls(page), ...expansions.sliders),
    ],
    stage: [remedy.element, stage],
    screens: [
      { title: "Left tail", parts: ["left-tail", "left-tail-error"] },
      { title: "Right tail", parts: ["right-tail", "right-tail-error"] },
      { title: "The left tail in numbers", parts: ["left-tail-values"] },
    ],
    show(result, state, isFinal) {
      const { estimates, spread } = result;
      known = result.depth;
      depth.refresh();
      left.show(result);
      right.show(result);
      table.show(result);
      notes.show(notesOn(page, result, isFinal));
      remedy.show([...reachOf(result), ...remedyFor(page, result, state)]);
      // Rows that were asked for come first.
      const isTableFirst = tails.get(state).rows.length > 0;
      if (isTableFirst !== (stage.firstChild === table.element)) {
        stage[isTableFirst ? "prepend" : "append"](table.element);
      }
      expansions.show({
        hermite: estimates.hermite.parameters,
        laguerre: estimates.laguerre.parameters,
        spread,
      });
    },
  };
}
