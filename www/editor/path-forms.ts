// The forms for a savings plan and for an average of prices.

import { type LabelledPlace, unitOf } from "../state/problem/measures.ts";
import {
  averageEntries,
  PERIOD_NAMES,
  PLAN_ASSUMPTIONS,
  periodName,
  planFigureEntries,
  stageEntries,
  withStage,
} from "../state/problem/paths.ts";
import {
  MOST_STAGES,
  type Path,
  type StatedAverage,
  type StatedPlan,
  type StatedStage,
} from "../state/problem/problem.ts";
import { button, type Child, fill, h } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { BOX_KINDS, numberBox, select } from "./boxes.ts";
import type { Desk, Section } from "./desk.ts";

const STAGE_TITLES: Record<StatedStage["kind"], string> = {
  deposit: "Pay in",
  withdrawal: "Draw out",
};

function boxFor<Kind extends Path>(
  desk: Desk<Kind>,
  entry: LabelledPlace<Kind>,
  label = entry.label,
) {
  return numberBox({
    label,
    kind: BOX_KINDS[entry.measure],
    value: entry.value,
    size: unitOf(entry.measure) === "amount" ? undefined : "short",
    currency: desk.units.currency,
    set: (value) => desk.edit(entry.set(desk.draft, value)),
  });
}

const field = (label: string, control: Child, unit = "") =>
  h("label", {}, h("span", {}, label), h("span", {}, control, h("small", {}, unit)));

function figureField<Kind extends Path>(desk: Desk<Kind>, entry: LabelledPlace<Kind>): HTMLElement {
  const words = { amount: desk.units.currency, "%": "% a year", years: "years", dB: "dB", "": "" };
  return field(entry.label, boxFor(desk, entry), words[unitOf(entry.measure)]);
}

function periodMenu(desk: Desk<StatedPlan>): HTMLElement {
  const { perYear } = desk.draft;
  const usual = Object.entries(PERIOD_NAMES).map(([times, name]) => [times, `Each ${name}`]);
  const choices = { [perYear]: `${perYear} times a year`, ...Object.fromEntries(usual) };
  return select("Payments", choices, String(perYear), (times) =>
    desk.replace({ ...desk.draft, perYear: Number(times) }),
  );
}

function stageRow(desk: Desk<StatedPlan>, index: number): HTMLElement {
  const which = `of stage ${index + 1}`;
  const { stages } = desk.draft;
  const kind = select(`Kind ${which}`, STAGE_TITLES, stages[index].kind, (kind) =>
    desk.replace(withStage(desk.draft, index, { kind })),
  );
  const captions = ["Amount", "Years", "Yearly rise"];
  const boxes = stageEntries(desk.draft, index).map((entry, place) =>
    boxFor(desk, entry, `${captions[place]} ${which}`),
  );
  const remove = () =>
    desk.replace({ ...desk.draft, stages: desk.draft.stages.toSpliced(index, 1) });
  const parts = [
    kind,
    ...boxes,
    stages.length > 1 && iconButton("close", `Remove stage ${index + 1}`, remove),
  ];
  return h("tr", { "data-row": index }, ...parts.map((part) => h("td", {}, part)));
}

export function planSection(desk: Desk<StatedPlan>): Section {
  const figures = h("div", { class: "figure-fields" });
  const table = h("table", { class: "stages-table", "aria-label": "Stages" });

  function addStage(): void {
    const stage: StatedStage = { kind: "withdrawal", amount: Number.NaN, years: 25, growth: 0 };
    desk.replace({ ...desk.draft, stages: [...desk.draft.stages, stage] });
    table.querySelector<HTMLElement>("tbody tr:last-child input")?.focus();
  }
  const add = button("Add a stage", addStage);

  function draw(): void {
    const plan = desk.draft;
    fill(
      figures,
      ...planFigureEntries(plan).map((entry) => figureField(desk, entry)),
      field("Payments", periodMenu(desk)),
    );
    const headings = ["stage", `each ${periodName(plan)}`, "for years", "yearly rise %"];
    fill(
      table,
      h(
        "thead",
        {},
        h("tr", {}, ...headings.map((text) => h("th", { scope: "col" }, text)), h("td")),
      ),
      h("tbody", {}, ...plan.stages.map((_, index) => stageRow(desk, index))),
    );
    add.disabled = plan.stages.length >= MOST_STAGES;
  }

  const assumed = `Each payment is made at the start of its period. ${PLAN_ASSUMPTIONS}`;
  const element = h(
    "section",
    {},
    figures,
    h("div", { class: "scroller" }, table),
    h("div", { class: "editor-line" }, add),
    h("p", { class: "hint" }, assumed),
  );
  return { element, draw };
}

export function averageSection(desk: Desk<StatedAverage>): Section {
  const figures = h("div", { class: "figure-fields" });
  const draw = () =>
    fill(figures, ...averageEntries(desk.draft).map((entry) => figureField(desk, entry)));
  const assumed =
    "The dates are evenly spaced, and the last is at maturity. Both rates are continuous. The price is expected to grow at the interest rate less the yield, as when an option is priced.";
  return { element: h("section", {}, figures, h("p", { class: "hint" }, assumed)), draw };
}
