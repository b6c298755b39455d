import { bestSettingsButton } from "../../controls/best-settings.ts";
import { automaticRule, expansionControls } from "../../controls/expansions.ts";
import { checkbox, group, menu, more, switcher, when } from "../../controls/fields.ts";
import { fitNotes } from "../../controls/fit-notes.ts";
import { samplesSlider } from "../../controls/sampling.ts";
import { Figure } from "../../figure/figure.ts";
import type { Axis } from "../../figure/plot.ts";
import { sumAxis } from "../../figure/series.ts";
import { hasNegativeWeight } from "../../state/model.ts";
import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";
import { h, setText } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { PENS } from "../../ui/pens.ts";
import type { Page, View } from "../../ui/view.ts";
import type { Comparison } from "./compute.ts";
import { errorsTable } from "./errors-table.ts";
import { showsRadioFits } from "./estimators.ts";
import { drawsPlayer } from "./player.ts";
import { densityPlot, drawsPlot, errorPlot } from "./plots.ts";
import { summands } from "./summands.ts";
import { describeShape, describeSum } from "./wording.ts";
import "./compare.css";

const isSimulated = (state: State) => settings.get(state).coefficients === "simulated";

function furtherControls(page: Page): HTMLElement[] {
  const route = menu(page, {
    name: "laguerre-route",
    label: "Laguerre by",
    value: settings.bind("laguerreRoute"),
    choices: {
      "monte-carlo": "Change of measure",
      "tilted-sampling": "Tilted sampling",
      moments: "Moments",
    },
  });
  return [
    switcher(page, {
      name: "coefficients",
      label: "Coefficients",
      value: settings.bind("coefficients"),
      choices: { exact: "Exact", simulated: "Simulated" },
    }),
    when(page, isSimulated, route),
    samplesSlider(page),
    checkbox(page, {
      name: "non-negative",
      label: "Remove negative values",
      value: settings.bind("nonNegative"),
    }),
    checkbox(page, {
      name: "radio-fits",
      label: "Schwartz–Yeh and MGF matching",
      value: showsRadioFits,
    }),
  ];
}

/** A rough pass has few samples and a loose tolerance, so what it says of them is left out. */
function notesOn(page: Page, { estimates, exact }: Comparison, isFinal: boolean): Note[] {
  const notes = estimates.flatMap((estimate) => {
    const isPremature = !isFinal && estimate.name === "conditionalMc" && estimate.pdf;
    return isPremature ? [] : fitNotes(page, PENS[estimate.name], estimate);
  });
  const text =
    "It misses its usual accuracy for this model. Errors below its own say nothing about an estimator.";
  return isFinal && !exact.converged ? [{ pen: PENS.exact, text }, ...notes] : notes;
}

const view: View<Comparison> = {
  intro:
    "A sum of lognormal variables has no formula for its density. Here is the exact one, " +
    "beside its approximations.",
  costly(state) {
    const { laguerreRoute, theta } = settings.get(state);
    return isSimulated(state) && laguerreRoute === "tilted-sampling" && theta;
  },
  mount(page) {
    const expansions = expansionControls(page);
    const logError = checkbox(page, {
      name: "log-error",
      label: "Log scale",
      value: compare.bind("logError"),
    });
    const density = new Figure(page, {
      id: "density",
      title: "Density of the sum",
      group: "compare",
      resample: true,
    });
    const error = new Figure(page, {
      id: "error",
      title: "Error",
      group: "compare",
      legend: false,
      tools: [logError],
    });
    const terms = summands(page);
    const shape = h("p", { id: "shape", class: "answer" });
    const table = errorsTable(page);
    const notes = createNotes();
    const facts = h("p", { class: "hint" });
    let shown: { result: Comparison; state: State; across: Axis } | undefined;
    const player = drawsPlayer(page, (moment) => {
      if (!shown) return;
      const { result, state, across } = shown;
      density.show(moment ? drawsPlot(result, across, moment, state) : densityPlot(result, across));
      terms.showDraw(moment);
    });
    const summed = h(
      "div",
      { id: "summed", class: "summed" },
      h("div", { class: "caption" }, h("h2", {}, "What is summed"), player.button),
      terms.element,
      shape,
    );
    return {
      controls: [
        when(
          page,
          ({ model }) => !hasNegativeWeight(model),
          group(
            "The expansions",
            ...expansions.sliders,
            h("div", { class: "row" }, bestSettingsButton(page), expansions.release),
            more(...furtherControls(page), automaticRule(page), ...expansions.references),
          ),
        ),
      ],
      stage: [
        h("div", { class: "plots" }, density.element, error.element),
        h("div", { class: "aside" }, summed, table.element, notes.element, facts),
      ],
      screens: [
        { title: "Density", parts: ["density"] },
        { title: "What is summed", parts: ["density", "summed"] },
        { title: "Error", parts: ["error"] },
        { title: "Ranking", parts: ["ranking"] },
      ],
      show(result, state, isFinal) {
        // The axis keeps its scale, like its range, until a drag ends.
        const own = sumAxis(result);
        const across =
          shown && page.isHeld && own.scale !== shown.across.scale ? shown.across : own;
        shown = { result, state, across };
        terms.show(result.terms, state);
        player.show(result.draws);
        error.element.hidden = !result.estimates.some(({ pdf }) => pdf);
        error.show(errorPlot(result, across, compare.get(state).logError));
        table.show(result, state);
        notes.show(notesOn(page, result, isFinal));
        setText(shape, describeShape(result, state));
        setText(facts, describeSum(result, state));
        const [hermite, laguerre] = ["hermite", "laguerre"].map(
          (family) => result.estimates.find(({ name }) => name === family)?.parameters,
        );
        expansions.show({ hermite, laguerre, spread: result.spread });
      },
    };
  },
};

export default view;
