import { bestSettingsButton } from "../../controls/best-settings.ts";
import { expansionControls } from "../../controls/expansions.ts";
import { checkbox, group, menu, switcher, when } from "../../controls/fields.ts";
import { samplesSlider } from "../../controls/sampling.ts";
import { Figure } from "../../figure/figure.ts";
import type { Axis } from "../../figure/plot.ts";
import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import type { State } from "../../state/state.ts";
import { formatNumber, formatScientific } from "../../state/text.ts";
import { h, setText } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { PENS } from "../../ui/pens.ts";
import type { Page, View } from "../../ui/view.ts";
import type { Comparison } from "./compute.ts";
import { errorsTable } from "./errors-table.ts";
import type { EstimatorName } from "./estimators.ts";
import { formulas } from "./formulas.ts";
import { densityPlot, errorPlot, largest, xAxis } from "./plots.ts";

const isSimulated = (state: State) => settings.get(state).coefficients === "simulated";

function coefficientControls(page: Page): HTMLElement[] {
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
  ];
}

/** A rough pass has few samples and a loose tolerance, so what it says of them is left out. */
function notesOn({ estimates, exact }: Comparison, isFinal: boolean): Note[] {
  const notes = Object.entries(estimates).flatMap(([name, { notes, pdf }]): Note[] => {
    const isPremature = !isFinal && name === "conditionalMc" && pdf;
    return isPremature ? [] : notes.map((text) => ({ pen: PENS[name as EstimatorName], text }));
  });
  const text =
    "It misses its usual accuracy for this model. Errors below its own say nothing about an estimator.";
  return isFinal && !exact.converged ? [{ pen: PENS.exact, text }, ...notes] : notes;
}

function describeSum({ mean, sd, exact }: Comparison, across: Axis): string {
  return (
    `The sum has mean ${formatNumber(mean)} and standard deviation ${formatNumber(sd)}. ` +
    `Its exact density is right to within ${formatScientific(largest(exact.error), 1)}.` +
    (across.scale === "log"
      ? " Most of its mass lies far below the mean, so x is on a log scale."
      : "")
  );
}

const view: View<Comparison> = {
  intro:
    "A sum of lognormal variables has no formula for its density. Here is the exact one, computed " +
    "as you drag, with five ways to approximate it and how far off each is.",
  formulas,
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
    const nonNegative = checkbox(page, {
      name: "non-negative",
      label: "Remove negative values",
      value: settings.bind("nonNegative"),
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
    const table = errorsTable();
    const notes = createNotes();
    const facts = h("p", { class: "hint" });
    const actions = h("div", { class: "row" }, bestSettingsButton(page), nonNegative);
    let across: Axis | undefined;
    return {
      controls: [
        group(
          "The estimators",
          ...expansions.sliders,
          ...coefficientControls(page),
          expansions.references,
        ),
      ],
      stage: [
        h("div", { class: "plots" }, density.element, error.element),
        h("div", { class: "aside" }, ...table.elements, actions, notes.element, facts),
      ],
      show(result, state, isFinal) {
        const { estimates, spread } = result;
        // The axis keeps its scale, like its range, until a drag ends.
        const own = xAxis(result);
        if (!across || !page.isHeld || own.scale === across.scale) across = own;
        density.show(densityPlot(result, across));
        error.show(errorPlot(result, across, compare.get(state).logError));
        table.show(result, state);
        notes.show(notesOn(result, isFinal));
        setText(facts, describeSum(result, across));
        expansions.show({
          hermite: estimates.hermite.parameters,
          laguerre: estimates.laguerre.parameters,
          spread,
        });
      },
    };
  },
};

export default view;
