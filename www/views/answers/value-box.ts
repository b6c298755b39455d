// A box for a value of the sum, which shows and takes it as the page writes amounts.

import type { Used } from "../../state/asked.ts";
import { answers } from "../../state/slices/answers.ts";
import { formatNumber } from "../../state/text.ts";
import { fromDecibels, toDecibels, type Units, units } from "../../state/units.ts";
import { formatAmount } from "../../ui/amounts.ts";
import { h, setText, uniqueId } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";

const POWERS: Record<string, number> = {
  "": 0,
  k: 3,
  thousand: 3,
  m: 6,
  million: 6,
  bn: 9,
  billion: 9,
  trillion: 12,
};

/** Commas only ever set thousands apart, so that a decimal comma is refused and not misread. */
const AMOUNT = /^([+-]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d*)?)(?:e([+-]?\d+))?([a-z]*)$/;

/** "1250", "$1,250", "1.25k", "10.5 million", "-75 dB". Anything else is NaN. */
export function readAmount(text: string, { unit, currency }: Units): number {
  const bare = text.replace(currency, "").replace("−", "-").replace(/\s/g, "").toLowerCase();
  const [, digits = "", exponent = "0", word = ""] = AMOUNT.exec(bare) ?? [];
  const number = (power: number) => Number(`${digits.replaceAll(",", "")}e${+exponent + power}`);
  if (unit !== "decibels") return number(POWERS[word]);
  return ["", "db", "dbm"].includes(word) ? fromDecibels(number(0)) : Number.NaN;
}

function textOf(value: number | null, unit: Units): string {
  if (value === null) return "";
  if (unit.unit !== "decibels") return formatAmount(value, unit, 12);
  return value > 0 ? formatNumber(toDecibels(value), 12) : "";
}

/** Emptying it lets the value follow the model again. */
export function valueBox(page: Page, key: "x" | "upTo" | "today", label: string) {
  const id = uniqueId();
  const caption = h("label", { for: id }, label);
  const problem = h("p", { class: "problem", role: "alert" });
  let unit = units.initial;
  let shown: string | undefined;
  const onchange = () => {
    const value = input.value.trim() === "" ? null : readAmount(input.value, unit);
    const isRefused = value !== null && !Number.isFinite(value);
    setText(problem, isRefused ? "Type a number, such as -75, 1250.5 or 2 million." : "");
    if (isRefused) return;
    if (value === answers.get(page.state)[key]) input.value = shown ?? "";
    else shown = undefined;
    page.update((state) => answers.set(state, { [key]: value }));
  };
  const attributes = { type: "text", class: "amount", id, name: key, placeholder: "none" };
  const input = h("input", { ...attributes, autocomplete: "off", onchange });
  return {
    element: h("div", { class: "field" }, caption, input, problem),
    show(used: Used): void {
      unit = used.units;
      const text = textOf(used[key], used.units);
      if (text !== shown) {
        input.value = text;
        setText(problem, "");
      }
      shown = text;
      setText(caption, used.units.unit === "decibels" ? `${label}, in dB` : label);
    },
  };
}
