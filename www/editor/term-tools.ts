// The tools around the table of terms, which set what all its rows share.

import type { Form, FormKind } from "../state/slices/stated.ts";
import { type Child, h } from "../ui/dom.ts";
import { OCCURRENCE_TITLES, recast } from "./counts.ts";
import { type Desk, numberBox, select } from "./desk.ts";
import type { Row } from "./draft.ts";
import { FORM_TITLES } from "./form-titles.ts";
import { fraction, hasErrorFactor, percent } from "./forms.ts";
import { inPeriods, PERIODS_PER_YEAR } from "./horizon.ts";

const PERIOD_TITLES = Object.fromEntries(
  Object.keys(PERIODS_PER_YEAR).map((period) => [period, `${period}s`]),
) as Record<keyof typeof PERIODS_PER_YEAR, string>;

/** A menu that sets every row, and says so while they differ. */
function menuOfAll<Kind extends string>(
  label: string,
  titles: Record<Kind, string>,
  kinds: Kind[],
  set: (kind: Kind) => void,
): HTMLElement {
  const isMixed = kinds.some((kind) => kind !== kinds[0]);
  const choices = { ...(isMixed && { mixed: "Each in its own way" }), ...titles };
  return select<string>(label, choices, isMixed ? "mixed" : kinds[0], (kind) => {
    if (kind !== "mixed") set(kind as Kind);
  });
}

const withEach = ({ draft }: Desk, change: (row: Row) => Row) => ({
  ...draft,
  rows: draft.rows.map(change),
});

export function termTools(
  desk: Desk,
  reform: (kind: FormKind) => void,
  drawTable: () => void,
): Child[] {
  const { rows } = desk.draft;
  const forms = rows.map(({ form }) => form);

  /** A level or a horizon says what the figures mean, so changing it keeps them and changes the model. */
  function setMeaning(applies: (form: Form) => boolean, meaning: Partial<Form>): void {
    desk.edit(
      withEach(desk, (row) =>
        applies(row.form) ? { ...row, form: { ...row.form, ...meaning }, known: undefined } : row,
      ),
    );
    drawTable();
  }

  function shortBox(...settings: Parameters<typeof numberBox>): HTMLInputElement {
    const box = numberBox(...settings);
    box.className = "short";
    return box;
  }

  /** The tools for the rows of one kind of form, if there are any. */
  function toolsFor(
    applies: (form: Form) => boolean,
    tools: (form: Form, set: (meaning: Partial<Form>) => void) => Child[],
  ): Child {
    const form = forms.find(applies);
    return form && h("span", {}, ...tools(form, (meaning) => setMeaning(applies, meaning)));
  }

  const isKind = (kind: FormKind) => (form: Form) => form.kind === kind;
  return [
    h(
      "label",
      {},
      "All given by",
      menuOfAll(
        "Form of all terms",
        FORM_TITLES,
        forms.map(({ kind }) => kind),
        reform,
      ),
    ),
    toolsFor(isKind("quantiles"), ({ p, q }, set) => [
      "at",
      shortBox("Lower percentile", percent(p), (typed) => set({ p: fraction(typed) })),
      "% and",
      shortBox("Upper percentile", percent(q), (typed) => set({ q: fraction(typed) })),
      "%",
    ]),
    toolsFor(hasErrorFactor, ({ q }, set) => [
      "median × factor is the",
      shortBox("Level of the error factor", percent(q), (typed) => set({ q: fraction(typed) })),
      "% point",
    ]),
    toolsFor(isKind("holding"), ({ horizon = 1 }, set) => {
      let { amount, period } = inPeriods(horizon);
      const update = () => set({ horizon: amount / PERIODS_PER_YEAR[period] });
      return [
        "a year, held for",
        shortBox("Horizon", amount, (typed) => {
          amount = typed;
          update();
        }),
        select("Unit of the horizon", PERIOD_TITLES, period, (chosen) => {
          period = chosen;
          update();
        }),
      ];
    }),
    forms.some(isKind("decibels")) && h("span", { class: "hint" }, "dB of power: 10 log₁₀"),
  ];
}

export function countMenu(desk: Desk): HTMLElement {
  const kinds = desk.draft.rows.map(({ occurs }) => occurs.kind);
  const menu = menuOfAll("Count of all terms", OCCURRENCE_TITLES, kinds, (kind) =>
    desk.replace(withEach(desk, (row) => ({ ...row, occurs: recast(row.occurs, kind) }))),
  );
  return h("label", {}, "Each occurs", menu);
}
