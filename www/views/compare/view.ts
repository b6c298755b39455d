import { bestSettingsButton } from "../../controls/best-settings.ts";
import { isCapped } from "../../controls/covariance-entries.ts";
import { automaticRule, expansionControls } from "../../controls/expansions.ts";
import { checkbox, folded, group, menu, switcher, when } from "../../controls/fields.ts";
import { fitNotes } from "../../controls/fit-notes.ts";
import { valuesOf } from "../../controls/model-edits.ts";
import { samplesSlider } from "../../controls/sampling.ts";
import { Figure } from "../../figure/figure.ts";
import type { Plot } from "../../figure/plot.ts";
import { hasNegativeWeight } from "../../state/model.ts";
import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import { initialState, type State } from "../../state/state.ts";
import { units } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import { assign, fill, h, setText } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { PENS } from "../../ui/pens.ts";
import { withPowers } from "../../ui/powers.ts";
import type { Page, View } from "../../ui/view.ts";
import type { Comparison } from "./compute.ts";
import { errorsTable } from "./errors-table.ts";
import { showsRadioFits } from "./estimators.ts";
import { jointFigure, showsJoint } from "./joint.ts";
import { drawsPlayer } from "./player.ts";
import { densityPlot, drawsPlot, errorPlot } from "./plots.ts";
import { summands } from "./summands.ts";
import { describeShape, describeSum } from "./wording.ts";
import "./compare.css";

const isSimulated = (state: State) => settings.get(state).coefficients === "simulated";

/** The expansions need positive terms that are whole lognormals. */
function canBeExpanded({ model }: State): boolean {
  const hasFixedAmount = model.count !== undefined && valuesOf(model, "sigma").includes(0);
  return !hasNegativeWeight(model) && !isCapped(model) && !hasFixedAmount;
}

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
    checkbox(page, {
      name: "draws",
      label: "Histogram of the draws",
      value: compare.bind("draws"),
    }),
    checkbox(page, {
      name: "other-estimators",
      label: "Log skew normal and Monte Carlo",
      value: compare.bind("otherEstimators"),
    }),
    checkbox(page, {
      name: "radio-fits",
      label: "Schwartz–Yeh and MGF matching",
      value: showsRadioFits,
    }),
    bestSettingsButton(page),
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
  ];
}

/** A rough pass has few samples and a loose tolerance, so what it says of them is left out. */
function notesOn(page: Page, { estimates, whole }: Comparison, isFinal: boolean): Note[] {
  const notes = estimates.flatMap((estimate) => {
    const isPremature = !isFinal && estimate.name === "conditionalMc" && estimate.pdf;
    return isPremature ? [] : fitNotes(page, PENS[estimate.name], estimate);
  });
  const text =
    "It misses its usual accuracy for this model. Errors below its own say nothing about an estimator.";
  return isFinal && !whole.exact.converged ? [{ pen: PENS.exact, text }, ...notes] : notes;
}

/** Adds the value x that the chosen pair adds up to, which can be dragged. */
function withTotal(
  page: Page,
  plot: Plot,
  { x: total, density }: NonNullable<Comparison["pairTotal"]>,
): Plot {
  const move = (pairTotal: number) => page.update((state) => compare.set(state, { pairTotal }));
  const text = `x = ${formatAmount(total, units.get(page.state))}`;
  const dot = density === undefined ? [] : [{ x: total, y: density, label: "" }];
  return {
    ...plot,
    thresholds: [{ label: "What the two terms add up to", x: total, text, move }],
    marks: [...(plot.marks ?? []), ...dot],
  };
}

const view: View<Comparison> = {
  intro: "A sum of lognormals has no formula. Raise the order K, and a series closes in on it.",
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
      quietTools: [logError],
    });
    const terms = summands(page);
    const shape = h("p", { id: "shape", class: "answer" });
    const table = errorsTable(page);
    const notes = createNotes();
    const facts = h("p", { class: "hint" });
    const joint = jointFigure(page);
    let shown: { result: Comparison; state: State } | undefined;
    let hasJoint = false;
    const player = drawsPlayer(page, (moment, isMoving) => {
      if (!shown) return;
      const { result, state } = shown;
      const plot = moment ? drawsPlot(result, moment, state) : densityPlot(result);
      density.show(hasJoint && result.pairTotal ? withTotal(page, plot, result.pairTotal) : plot);
      assign(density.element, { ariaBusy: String(isMoving) });
      terms.showDraw(moment);
    });
    // One slider is highlighted, to invite the reader's first move.
    const [, laguerreOrder] = expansions.sliders;
    page.watch((state) => {
      laguerreOrder.classList.toggle("inviting", state === initialState);
      if (showsJoint(state) === hasJoint) return;
      hasJoint = !hasJoint;
      if (shown) player.show(shown.result.draws, shown.state);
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
          canBeExpanded,
          group(
            "The expansions",
            ...expansions.sliders,
            expansions.release,
            folded(
              "More estimators and settings",
              ...furtherControls(page),
              automaticRule(page),
              ...expansions.references,
            ),
          ),
        ),
      ],
      stage: [
        h("div", { class: "plots" }, density.element, error.element),
        h("div", { class: "aside" }, joint, summed, table.element, notes.element, facts),
      ],
      screens: [
        { title: "Density", parts: ["density"] },
        { title: "What is summed", parts: ["density", "summed"] },
        { title: "Two terms together", parts: ["density", "joint"] },
        { title: "Error", parts: ["error"] },
        { title: "Table of errors", parts: ["ranking"] },
      ],
      show(result, state, isFinal) {
        shown = { result, state };
        terms.show(result.terms, state);
        assign(player.button, { hidden: result.isDiscrete });
        player.show(result.draws, state);
        error.element.hidden = !result.estimates.some(({ pdf }) => pdf);
        error.show(errorPlot(result, compare.get(state).logError));
        table.show(result, state);
        notes.show(notesOn(page, result, isFinal));
        setText(shape, describeShape(result, state));
        fill(facts, ...withPowers(describeSum(result, state)));
        const [hermite, laguerre] = ["hermite", "laguerre"].map(
          (family) => result.estimates.find(({ name }) => name === family)?.parameters,
        );
        expansions.show({ hermite, laguerre, spread: result.spread });
      },
    };
  },
};

export default view;
