// The tools around the table of terms, which set what all its rows share.

import { OCCURRENCE_TITLES, occurrenceOf, recast } from "../state/problem/counts.ts";
import {
  FORM_TITLES,
  formOf,
  fraction,
  hasHorizon,
  hasSetting,
  percent,
  settingsOf,
  withHorizon,
  withSettings,
} from "../state/problem/forms.ts";
import { inPeriods, PERIODS_PER_YEAR } from "../state/problem/horizon.ts";
import { changed, type FormKind, type StatedTerm } from "../state/problem/problem.ts";
import { withEachTerm } from "../state/problem/terms.ts";
import { mayBeShares } from "../state/problem/today.ts";
import { fromDecibels, toDecibels } from "../state/units.ts";
import { type Child, h } from "../ui/dom.ts";
import { numberBox, select } from "./boxes.ts";
import type { Desk } from "./desk.ts";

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

type ChangeTerms = (change: (term: StatedTerm) => StatedTerm) => void;

function horizonTools(
  term: StatedTerm,
  changeTerms: ChangeTerms,
  isHolding: (term: StatedTerm) => boolean,
): Child[] {
  let { amount, period } = inPeriods(settingsOf(term).horizon);
  const update = () => {
    const horizon = amount / PERIODS_PER_YEAR[period];
    changeTerms((term) => (isHolding(term) ? withHorizon(term, horizon) : term));
  };
  const set = (typed: number) => {
    amount = typed;
    update();
  };
  return [
    "a year, held for",
    numberBox({ label: "Horizon", kind: "number", value: amount, set, size: "short" }),
    select("Unit of the horizon", PERIOD_TITLES, period, (chosen) => {
      period = chosen;
      update();
    }),
  ];
}

/** The menu of forms, and the levels and the horizon that say what the figures mean. */
export function termTools(
  desk: Desk,
  reform: (kind: FormKind) => void,
  drawTable: () => void,
): Child[] {
  const { terms } = desk.draft;
  const changeTerms: ChangeTerms = (change) => {
    desk.edit(withEachTerm(desk.draft, change));
    drawTable();
  };
  const levelBox = (label: string, example: StatedTerm, setting: "p" | "q" | "level") => {
    const set = (typed: number) =>
      changeTerms((term) =>
        hasSetting(term, setting) ? withSettings(term, { [setting]: fraction(typed) }) : term,
      );
    const value = percent(settingsOf(example)[setting]);
    return numberBox({ label, kind: "percent", value, set, size: "short" });
  };
  const [interval, factor, holding] = (["p", "level", "horizon"] as const).map((setting) =>
    terms.find((term) => hasSetting(term, setting)),
  );
  const isHolding = (term: StatedTerm) => desk.draft.holdings === true || hasHorizon(term);
  const line = (...parts: Child[]) => h("span", {}, ...parts);
  const forms = terms.map(formOf);
  return [
    h("label", {}, "All given by", menuOfAll("Form of all terms", FORM_TITLES, forms, reform)),
    interval &&
      line(
        "at",
        levelBox("Lower percentile", interval, "p"),
        "% and",
        levelBox("Upper percentile", interval, "q"),
        "%",
      ),
    factor &&
      line(
        "median × factor is the",
        levelBox("Level of the error factor", factor, "level"),
        "% point",
      ),
    holding && line(...horizonTools(holding, changeTerms, isHolding)),
    forms.includes("decibels") && h("span", { class: "hint" }, "dB of power: 10 log₁₀"),
  ];
}

export function countMenu(desk: Desk): HTMLElement {
  const kinds = desk.draft.terms.map(({ count }) => occurrenceOf(count).kind);
  const menu = menuOfAll("Count of all terms", OCCURRENCE_TITLES, kinds, (kind) =>
    desk.replace(
      withEachTerm(desk.draft, (term) => changed(term, { count: recast(term.count, kind) })),
    ),
  );
  return h("label", {}, "Each occurs", menu);
}

/** Beside terms in dB, the constant is a level too, such as a noise floor. A negative one has no level. */
export function constantBox(desk: Desk): HTMLElement {
  const { terms, constant = 0 } = desk.draft;
  const areLevels =
    desk.units.unit === "decibels" || terms.every((term) => formOf(term) === "decibels");
  const label = "Plus a constant";
  const set = (constant: number) => desk.edit({ ...desk.draft, constant });
  const clear = () => set(0);
  if (areLevels && !(constant < 0)) {
    const value = constant > 0 ? toDecibels(constant) : undefined;
    const setLevel = (level: number) => set(level === value ? constant : fromDecibels(level));
    return h(
      "label",
      {},
      label,
      numberBox({ label, kind: "decibels", value, set: setLevel, clear }),
      "dB",
    );
  }
  const { currency } = desk.units;
  const box = numberBox({
    label,
    kind: "amount",
    value: constant || undefined,
    set,
    clear,
    currency,
  });
  return h("label", {}, label, box, areLevels && "(not in dB)");
}

/** Says that the terms are holdings, which makes low values the bad ones, and what they are worth. */
export function holdingsTools(desk: Desk): Child[] {
  const { terms, holdings, worth } = desk.draft;
  if (!holdings && !terms.some((term) => hasHorizon(term) || term.horizon !== undefined)) return [];
  const onchange = () =>
    desk.replace(changed(desk.draft, { holdings: tick.checked || undefined, worth: undefined }));
  const label = "These are holdings, so low totals are the bad ones";
  const tick: HTMLInputElement = h("input", {
    type: "checkbox",
    "aria-label": label,
    checked: holdings === true,
    onchange,
  });
  const set = (worth?: number) => desk.edit(changed(desk.draft, { worth }));
  const { currency } = desk.units;
  const total = "Their values are shares of a total of";
  return [
    h("label", {}, tick, label),
    holdings &&
      mayBeShares(desk.draft) &&
      h(
        "label",
        {},
        total,
        numberBox({ label: total, kind: "amount", value: worth, set, clear: set, currency }),
      ),
  ];
}
