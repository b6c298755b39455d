// The sliders of the fits.

import { when } from "../../controls/fields.ts";
import { type Slider, slider } from "../../controls/slider.ts";
import { data, type FitSettings } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { button } from "../../ui/dom.ts";
import { PENS } from "../../ui/pens.ts";
import type { Page } from "../../ui/view.ts";
import type { Analysis } from "./compute.ts";

/** Sliders that show what cross-validation chose, until they are moved. */
export function fitSliders(page: Page, latest: () => Analysis | undefined): Slider[] {
  const setting = (key: keyof FitSettings, family: "hermite" | "laguerre", label: string) => {
    const isFixed = (state: State) => data.get(state)[key] !== null;
    const release = () => page.update((state) => data.set(state, { [key]: null }));
    const chosen = () => latest()?.fits[family].parameters?.[key === "theta" ? "theta" : "order"];
    return {
      label,
      pen: PENS[family],
      value: {
        ...data.bind(key),
        get: (state: State) => data.get(state)[key] ?? chosen() ?? Number.NaN,
      },
      detail: (_: number, state: State) => (isFixed(state) ? "" : "automatic"),
      tools: [
        when(
          page,
          isFixed,
          button("Auto", release, {
            class: "quiet",
            "aria-label": `Auto: choose the ${label} by cross-validation`,
          }),
        ),
      ],
    };
  };
  const order = { name: "K", track: { min: 0, max: 40, step: 1 } };
  const decade = () => 10 ** -Math.round(Math.log10(latest()?.spread ?? 1));
  return [
    slider(page, {
      ...order,
      key: "hermite-K",
      ...setting("hermiteOrder", "hermite", "Hermite order K"),
    }),
    slider(page, {
      ...order,
      key: "laguerre-K",
      ...setting("laguerreOrder", "laguerre", "Laguerre order K"),
    }),
    slider(page, {
      ...setting("theta", "laguerre", "Tilt θ"),
      name: "theta",
      logarithmic: true,
      track: () => ({ min: decade() / 100, max: 100 * decade(), step: 0.05 }),
    }),
  ];
}
