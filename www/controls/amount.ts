// The unit's own controls, and values that are shown and typed in it.

import type { Binding } from "../state/state.ts";
import { tidy } from "../state/text.ts";
import { DECIBEL, isInDecibels, units } from "../state/units.ts";
import type { Page } from "../ui/view.ts";
import { menu } from "./fields.ts";
import { type Slider, type SliderOptions, slider, type Track } from "./slider.ts";

/** The step of a slider in dB. */
const LEVEL_STEP = 0.1;

/** A natural logarithm that is shown and typed in dB while that is the unit. */
function inDecibels(binding: Binding<number>): Binding<number> {
  return {
    get: (state) => (isInDecibels(state) ? tidy(binding.get(state) / DECIBEL) : binding.get(state)),
    set: (state, value) => binding.set(state, isInDecibels(state) ? value * DECIBEL : value),
  };
}

/** A track of natural logarithms in dB, out to whole numbers. A spread's stays above zero. */
function trackInDecibels({ min, max }: Track): Track {
  const low = Math.floor(min / DECIBEL);
  return {
    min: min > 0 ? Math.max(low, LEVEL_STEP) : low,
    max: Math.ceil(max / DECIBEL),
    step: LEVEL_STEP,
  };
}

/**
 * A slider for a mean or a spread of natural logarithms, such as μ or σ. Give its value, track and
 * marks in those: it shows them in dB while that is the unit.
 */
export function logarithmSlider(page: Page, options: SliderOptions): Slider {
  const { value, track, marks } = options;
  return slider(page, {
    ...options,
    value: inDecibels(value),
    track(state) {
      const plain = typeof track === "function" ? track(state) : track;
      return isInDecibels(state) ? trackInDecibels(plain) : plain;
    },
    marks: (state) =>
      (marks?.(state) ?? []).map((mark) =>
        isInDecibels(state) ? { ...mark, at: mark.at / DECIBEL } : mark,
      ),
    unit: (state) => (isInDecibels(state) ? "dB" : ""),
  });
}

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
