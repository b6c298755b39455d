import { logarithmSlider } from "../../controls/amount.ts";
import { group, switcher, when } from "../../controls/fields.ts";
import type { Slider } from "../../controls/slider.ts";
import { reference } from "../../state/slices/reference.ts";
import type { Binding, State } from "../../state/state.ts";
import { hint } from "../../ui/dom.ts";
import { PENS } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import type { Evidence } from "./compute.ts";

const MU = { min: -2, max: 2, step: 0.01 };
const SIGMA = { min: 0.2, max: 2.5, step: 0.01 };

const isSingle = (state: State) => reference.get(state).target === "lognormal";

export function targetControls(page: Page): HTMLElement {
  // The reference of Figure 1.2 would not suit the sum, nor the sum's the single lognormal.
  const target: Binding<"lognormal" | "sum"> = {
    get: (state) => reference.get(state).target,
    set: (state, target) =>
      reference.set(state, {
        target,
        lognormal: target === "sum" ? null : reference.initial.lognormal,
      }),
  };
  const sliders = [
    logarithmSlider(page, {
      name: "mu",
      label: "Log mean μ",
      value: reference.bind("mu"),
      track: MU,
    }),
    logarithmSlider(page, {
      name: "sigma",
      label: "Log spread σ",
      value: reference.bind("sigma"),
      track: SIGMA,
      marks(state) {
        const { lognormal } = reference.get(state);
        return lognormal
          ? [{ at: Math.SQRT2 * lognormal.sigma, label: "diverges", bad: "above" }]
          : [];
      },
    }),
  ];
  return group(
    "The target",
    switcher(page, {
      name: "target",
      label: "Expand",
      value: target,
      choices: { lognormal: "One lognormal", sum: "Your sum" },
    }),
    when(page, isSingle, ...sliders.map(({ element }) => element)),
    when(page, (state) => !isSingle(state), hint("The sum is the one set in the other views.")),
  );
}

export function referenceSliders(page: Page, chosen: () => Evidence["lognormal"]): Slider[] {
  const current = (state: State) => reference.get(state).lognormal ?? chosen();
  const parameter = (key: "mu" | "sigma"): Binding<number> => ({
    get: (state) => current(state)[key],
    set: (state, value) => reference.set(state, { lognormal: { ...current(state), [key]: value } }),
  });
  const pen = PENS.reference;
  return [
    logarithmSlider(page, {
      name: "reference-mu",
      label: "Reference μ",
      value: parameter("mu"),
      track: MU,
      pen,
    }),
    logarithmSlider(page, {
      name: "reference-sigma",
      label: "Reference σ",
      value: parameter("sigma"),
      track: SIGMA,
      pen,
      marks: (state) =>
        isSingle(state)
          ? [{ at: reference.get(state).sigma / Math.SQRT2, label: "diverges", bad: "below" }]
          : [],
    }),
  ];
}
