import { group } from "../../controls/fields.ts";
import { fitNotes } from "../../controls/fit-notes.ts";
import { playOrder } from "../../controls/play.ts";
import { slider } from "../../controls/slider.ts";
import { Figure } from "../../figure/figure.ts";
import { reference } from "../../state/slices/reference.ts";
import { button, fill, h, setText } from "../../ui/dom.ts";
import { createNotes, type Note } from "../../ui/notes.ts";
import { withPowers } from "../../ui/powers.ts";
import { createTable } from "../../ui/table.ts";
import type { Page, View } from "../../ui/view.ts";
import type { Demonstration, Family } from "./compute.ts";
import { referenceSliders, targetControls } from "./controls.ts";
import { lostMoments, momentRows, momentTicks } from "./moments.ts";
import { densityPlot, errorPlot, FAMILIES, FAMILY_PENS, heydePlot, parsevalPlot } from "./plots.ts";
import { describeErrors, describeGap, titleOfReasons } from "./wording.ts";
import "./reference.css";

const PANELS = {
  "lognormal-expansion": { id: "wrong-limit", title: "Polynomials in x", variable: "X" },
  hermite: { id: "right-limit", title: "Polynomials in log x", variable: "log X" },
};

function panel(page: Page, family: Family) {
  const { id, title, variable } = PANELS[family];
  const figure = new Figure(page, { id, title, group: "reference", resample: true });
  const ticks = momentTicks(variable);
  figure.element.append(ticks.element);
  return {
    element: figure.element,
    show(result: Demonstration): void {
      figure.show(densityPlot(result, family));
      const order = result.expansions[family].parameters?.order;
      ticks.element.hidden = order === undefined;
      ticks.show(order ?? 0);
    },
  };
}

/** The lower half of the view. The ripple's slider is here, beside the one plot that it moves. */
function reasons(page: Page) {
  const ripple = slider(page, {
    name: "epsilon",
    label: "Ripple ε",
    value: reference.bind("epsilon"),
    track: { min: -1, max: 1, step: 0.01 },
  });
  const heyde = new Figure(page, { id: "heyde", title: "Heyde’s family: the same moments" });
  heyde.element.append(ripple.element);
  const parseval = new Figure(page, { id: "parseval", title: "The Parseval gap" });
  const remark = h("p", { id: "parseval-gap", class: "reading" });
  parseval.element.append(remark);
  const moments = createTable({ id: "moments", title: "Moments" });
  const lost = h("p", { id: "lost-moments", class: "hint" });
  const title = h("h2");
  const onwards = button("", () => element.scrollIntoView(), { class: "onwards" });
  const element = h(
    "div",
    { class: "reasons" },
    title,
    h(
      "p",
      { class: "reading" },
      "Moments are all that polynomials in x can see, and many densities share a lognormal’s. " +
        "The expansion has the target’s first K moments. Heyde’s density has all of the reference’s.",
    ),
    h("div", { class: "panels" }, heyde.element, parseval.element),
    moments.element,
    lost,
  );
  return {
    element,
    onwards,
    show(result: Demonstration): void {
      const { evidence } = result;
      element.hidden = !evidence;
      if (!evidence) return;
      setText(title, titleOfReasons(result));
      setText(onwards, `${title.textContent} ↓`);
      setText(lost, lostMoments(evidence));
      heyde.show(heydePlot(evidence));
      parseval.show(parsevalPlot(evidence));
      fill(remark, ...withPowers(describeGap(evidence)));
      moments.show(["Moment", "Target", "Expansion", "Reference", "Heyde"], momentRows(evidence));
    },
  };
}

const notesOn = (page: Page, { expansions }: Demonstration): Note[] =>
  FAMILIES.flatMap((family) => fitNotes(page, FAMILY_PENS[family], expansions[family]));

const view: View<Demonstration> = {
  intro:
    "Two expansions correct one lognormal reference towards one target. Each order matches one more " +
    "moment, but moments do not fix a lognormal: polynomials in x can settle on the wrong density.",
  ownModel: true,
  mount(page) {
    let chosen = { mu: Number.NaN, sigma: Number.NaN };
    const references = referenceSliders(page, () => chosen);
    const order = slider(page, {
      name: "K",
      label: "Order K",
      value: reference.bind("order"),
      track: { min: 0, max: 40, step: 1 },
      tools: [playOrder(page, "the order K", reference.bind("order"))],
    });
    const panels = FAMILIES.map((family) => panel(page, family));
    const errors = new Figure(page, { id: "two-errors", title: "Error against K", legend: false });
    const answer = h("p", { id: "two-errors-reading", class: "answer" });
    const notes = createNotes();
    const why = reasons(page);
    return {
      controls: [
        group("The expansions", order.element, ...references.map(({ element }) => element)),
        targetControls(page),
      ],
      stage: [
        h(
          "div",
          { id: "two-limits", class: "one-screen" },
          h(
            "div",
            { id: "two-expansions", class: "panels" },
            ...panels.map(({ element }) => element),
          ),
          h(
            "div",
            { class: "with-reading" },
            errors.element,
            h("div", {}, answer, notes.element, why.onwards),
          ),
        ),
        why.element,
      ],
      screens: [
        { title: "Side by side", parts: ["two-limits"] },
        { title: "The two expansions", parts: ["two-expansions"] },
        { title: "Heyde’s family", parts: ["heyde"] },
        { title: "The Parseval gap", parts: ["parseval"] },
        { title: "Moments", parts: ["moments"] },
      ],
      show(result) {
        for (const each of panels) each.show(result);
        errors.element.hidden = !FAMILIES.some((family) => result.expansions[family].errors);
        errors.show(errorPlot(result));
        fill(answer, ...withPowers(describeErrors(result)));
        notes.show(notesOn(page, result));
        why.show(result);
        chosen = result.evidence?.lognormal ?? chosen;
        for (const each of references) each.refresh();
      },
    };
  },
};

export default view;
