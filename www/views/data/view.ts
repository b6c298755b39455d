import { checkbox, group } from "../../controls/fields.ts";
import { acceptDrops } from "../../editor/file-choice.ts";
import { Figure } from "../../figure/figure.ts";
import { data } from "../../state/slices/data.ts";
import { h, setText } from "../../ui/dom.ts";
import { createNotes } from "../../ui/notes.ts";
import { createTable } from "../../ui/table.ts";
import type { View } from "../../ui/view.ts";
import type { Analysis } from "./compute.ts";
import { lognormalFit } from "./lognormal-fit.ts";
import { percentileRows } from "./percentiles.ts";
import { densityPlot, FIT_PENS, quantilePlot, scorePlot } from "./plots.ts";
import { fitSliders } from "./sliders.ts";
import { attachSamples, sampleIntake, sourceControls } from "./source.ts";
import { describe, notesOn, remarksOn, verdictOn } from "./wording.ts";
import "./data.css";

const view: View<Analysis> = {
  intro:
    "The expansions need no model, only a sample. Bring a column of positive numbers, such as claims " +
    "or costs, and see both beside a plain lognormal fit. Nothing leaves your browser.",
  ownModel: true,
  mount(page) {
    let latest: Analysis | undefined;
    const sliders = fitSliders(page, () => latest);
    const logScale = checkbox(page, {
      name: "log-values",
      label: "Log scale",
      value: {
        ...data.bind("logarithmic"),
        get: (state) => data.get(state).logarithmic ?? latest?.logarithmic ?? false,
      },
    });
    const nonNegative = checkbox(page, {
      name: "non-negative",
      label: "Remove negative densities",
      value: data.bind("nonNegative"),
    });
    const density = new Figure(page, {
      id: "histogram",
      title: "Histogram and fitted densities",
      tools: [logScale],
    });
    const quantiles = new Figure(page, { id: "quantile-plot", title: "Quantile plot" });
    const scores = new Figure(page, {
      id: "cross-validation",
      title: "Cross-validation: lower is better",
    });
    const table = createTable({ id: "data-quantiles", title: "Percentiles" });
    const tableTitle = table.element.querySelector("h2") as HTMLElement;
    const summary = h("p", { id: "data-summary" });
    const verdict = h("p", { class: "answer", id: "data-verdict" });
    const remarks = h("p", { class: "hint" });
    const notes = createNotes();
    const lognormal = lognormalFit(page);
    const intake = sampleIntake(page);
    attachSamples(page);
    const stage = [
      h("div", { class: "plots" }, density.element),
      h(
        "div",
        { class: "aside" },
        verdict,
        summary,
        lognormal.element,
        table.element,
        notes.element,
        remarks,
      ),
      h("div", { class: "pair" }, quantiles.element, scores.element),
    ];
    for (const part of stage) acceptDrops(part, intake.read);
    return {
      controls: [
        sourceControls(page, intake),
        group("The fits", ...sliders.map(({ element }) => element), nonNegative),
      ],
      stage,
      screens: [
        { title: "Histogram and fitted densities", parts: ["histogram", "data-verdict"] },
        { title: "Quantile plot", parts: ["quantile-plot", "data-verdict"] },
        { title: "Percentiles", parts: ["data-quantiles", "data-verdict"] },
      ],
      show(analysis, state) {
        const { source, digest } = data.get(state);
        const current = data.get(page.state);
        if (source !== current.source || digest !== current.digest) return;
        latest = analysis;
        density.show(densityPlot(analysis));
        quantiles.show(quantilePlot(analysis));
        scores.show(scorePlot(analysis));
        table.show(
          ["Level", "Data", ...Object.values(FIT_PENS).map(({ label }) => label)],
          percentileRows(analysis),
        );
        setText(tableTitle, `Percentiles${analysis.units?.unit === "decibels" ? ", in dB" : ""}`);
        setText(summary, describe(analysis, source));
        lognormal.show(analysis, source);
        setText(verdict, verdictOn(analysis));
        setText(remarks, remarksOn(analysis));
        notes.show(notesOn(analysis, source));
        (logScale.firstChild as HTMLInputElement).checked =
          current.logarithmic ?? analysis.logarithmic;
        for (const each of sliders) each.refresh();
      },
    };
  },
};

export default view;
