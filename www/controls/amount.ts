// The unit's own controls, and values that are shown and typed in it.

import type { Binding } from "../state/state.ts";
import { tidy } from "../state/text.ts";
import { DECIBEL, fromDecibels, isInDecibels, toDecibels, units } from "../state/units.ts";
import type { Page } from "../ui/view.ts";
import { menu } from "./fields.ts";

function convertedInDecibels(
  binding: Binding<number>,
  shown: (value: number) => number,
  meant: (level: number) => number,
): Binding<number> {
  return {
    get: (state) => (isInDecibels(state) ? tidy(shown(binding.get(state))) : binding.get(state)),
    set: (state, value) => binding.set(state, isInDecibels(state) ? meant(value) : value),
  };
}

/** A value of the sum, such as a threshold: its level while the unit is dB. */
export const amountBinding = (binding: Binding<number>) =>
  convertedInDecibels(binding, toDecibels, fromDecibels);

/** A mean or a spread of natural logarithms, such as μ or σ: in dB while that is the unit. */
export const logarithmBinding = (binding: Binding<number>) =>
  convertedInDecibels(
    binding,
    (log) => log / DECIBEL,
    (level) => level * DECIBEL,
  );

const CURRENCIES = ["$", "€", "£", "¥"];

/** One menu for the unit and the currency. Any other currency comes from a table or a link. */
export function unitMenu(page: Page): HTMLElement {
  const value: Binding<string> = {
    get(state) {
      const { unit, currency } = units.get(state);
      return unit === "money" && CURRENCIES.includes(currency) ? currency : unit;
    },
    set: (state, choice) =>
      units.set(
        state,
        choice === "plain" || choice === "decibels"
          ? { unit: choice }
          : { unit: "money", currency: choice === "money" ? "" : choice },
      ),
  };
  const choices = {
    plain: "Plain number",
    money: "Money",
    ...Object.fromEntries(CURRENCIES.map((sign) => [sign, `Money, ${sign}`])),
    decibels: "Decibels",
  };
  return menu<string>(page, { name: "unit", label: "Unit", value, choices });
}
