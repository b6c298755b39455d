// The number of samples and the seed, which every simulation shares.

import { MAX_SAMPLES, MIN_SAMPLES, settings } from "../state/settings.ts";
import { button } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { slider } from "./slider.ts";

export function seedButton(page: Page): HTMLElement {
  const draw = () =>
    page.update((state) =>
      settings.set(state, { seed: crypto.getRandomValues(new Uint32Array(1))[0] }),
    );
  const element = button("New seed", draw, { class: "quiet" });
  page.watch((state) => {
    element.title = `Draw new samples. The seed is ${settings.get(state).seed}.`;
  });
  return element;
}

export function samplesSlider(page: Page): HTMLElement {
  return slider(page, {
    name: "samples",
    label: "Samples",
    value: settings.bind("samples"),
    track: { min: MIN_SAMPLES, max: MAX_SAMPLES, step: 0.1 },
    logarithmic: true,
    tools: [seedButton(page)],
  }).element;
}
