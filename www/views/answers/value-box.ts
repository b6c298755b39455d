// A box for one of a question's numbers, which shows and takes it as the page writes it.

import { today } from "../../state/problem/today.ts";
import { answers } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { formatNumber, messageOf, sentence } from "../../state/text.ts";
import { type BoxKind, readTypedNumber } from "../../state/typed-number.ts";
import { fromDecibels, toDecibels, type Units, units } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import { h, setText, uniqueId } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import type { Used } from "./asked.ts";
import type { Parameter } from "./question.ts";

export type BoxKey = Exclude<Parameter, "bad">;

/** A "value" of the sum is typed as a level while the unit is dB. */
const HOLDS: Record<BoxKey, BoxKind | "value"> = {
  x: "value",
  upTo: "value",
  limit: "amount",
  today: "amount",
  discount: "fraction",
  percent: "percent",
  confidence: "percent",
};

function boxKindOf(key: BoxKey, { unit }: Units): BoxKind {
  const kind = HOLDS[key];
  if (kind !== "value") return kind;
  return unit === "decibels" ? "decibels" : "amount";
}

function textOf(value: number | null, kind: BoxKind, unit: Units): string {
  if (value === null) return "";
  if (kind === "decibels") return value > 0 ? formatNumber(toDecibels(value), 12) : "";
  return kind === "amount"
    ? formatAmount(value, unit, 12, { linear: true })
    : formatNumber(value, 15);
}

/** Emptying the box of an amount leaves it open, so that the page chooses it again. */
function valueIn(text: string, kind: BoxKind, { unit, currency }: Units): number | null {
  if (text.trim() === "" && (kind === "amount" || kind === "decibels")) return null;
  const number = readTypedNumber(text, kind, unit === "money" ? currency : "");
  return kind === "decibels" ? fromDecibels(number) : number;
}

const withValue = (state: State, key: BoxKey, value: number | null) =>
  key === "today" ? today.set(state, value) : answers.set(state, { [key]: value });

export function valueBox(page: Page, key: BoxKey) {
  const id = uniqueId();
  const caption = h("label", { for: id });
  const problem = h("p", { class: "problem", role: "alert" });
  let unit = units.initial;
  let shown = "";
  let isEdited = false;
  const complain = (message: string) => {
    setText(problem, message);
    input.ariaInvalid = message ? "true" : null;
  };
  const onchange = () => {
    try {
      const value = valueIn(input.value, boxKindOf(key, unit), unit);
      const isAsBefore = key !== "today" && value === answers.get(page.state)[key];
      page.update((state) => withValue(state, key, value));
      if (isAsBefore) input.value = shown;
      isEdited = !isAsBefore;
      complain("");
    } catch (error) {
      complain(sentence(messageOf(error)));
    }
  };
  const attributes = { type: "text", class: "amount", id, name: key, autocomplete: "off" };
  const input = h("input", { ...attributes, placeholder: key === "today" && "none", onchange });
  return {
    element: h("div", { class: "field" }, caption, input, problem),
    setLabel(label: string): void {
      setText(caption, boxKindOf(key, unit) === "decibels" ? `${label}, in dB` : label);
    },
    show(used: Used): void {
      unit = used.units;
      const text = textOf(used[key], boxKindOf(key, unit), unit);
      if (text !== shown || isEdited) {
        input.value = text;
        complain("");
      }
      [shown, isEdited] = [text, false];
    },
  };
}
