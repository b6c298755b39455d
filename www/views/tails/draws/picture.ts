// Importance sampling: plain draws and tilted ones, and what each kind says of a rare event.

import { trackTo } from "../../../controls/expansions.ts";
import { when } from "../../../controls/fields.ts";
import { playButton } from "../../../controls/play.ts";
import { seedButton } from "../../../controls/sampling.ts";
import { type Slider, slider } from "../../../controls/slider.ts";
import { Figure } from "../../../figure/figure.ts";
import { readingUnderTitle } from "../../../figure/reading.ts";
import { MAX_DRAWS, MAX_RARITY, tails } from "../../../state/slices/tails.ts";
import type { State } from "../../../state/state.ts";
import { units } from "../../../state/units.ts";
import { formatAmount } from "../../../ui/amounts.ts";
import { button, fill, h } from "../../../ui/dom.ts";
import { createNotes } from "../../../ui/notes.ts";
import { PENS } from "../../../ui/pens.ts";
import { withPowers } from "../../../ui/powers.ts";
import type { Mounted, Page } from "../../../ui/view.ts";
import type { Draws, Rarities, Simulation } from "./compute.ts";
import { estimatesPlot, pilesPlot } from "./plots.ts";
import { describeDraws } from "./wording.ts";
import "./draws.css";

const pen = PENS.importanceSampling;

function tiltSlider(page: Page, saddlepoint: () => number): Slider {
  const isPinned = (state: State) => tails.get(state).theta !== null;
  const release = button("Auto", () => page.update((state) => tails.set(state, { theta: null })), {
    class: "quiet",
    "aria-label": "Auto: let θ centre the draws on the threshold",
  });
  return slider(page, {
    name: "theta",
    key: "draws-theta",
    label: "Tilt θ",
    value: {
      get: (state) => tails.get(state).theta ?? saddlepoint(),
      set: (state, theta) => tails.set(state, { theta }),
    },
    track: () => ({ ...trackTo(1.5 * saddlepoint()), min: 0 }),
    marks: () => [{ at: saddlepoint(), label: "on the threshold" }],
    detail: (_, state) => (isPinned(state) ? "" : "automatic"),
    pen,
    tools: [when(page, isPinned, release)],
  });
}

function raritySlider(page: Page): HTMLElement {
  return slider(page, {
    name: "rarity",
    label: "Rarity",
    value: tails.bind("rarity"),
    track: { min: 1, max: MAX_RARITY, step: 0.1 },
    detail: (rarity) => `1 in ${formatAmount(10 ** rarity, units.initial, 2)}`,
  }).element;
}

/** The draws arrive one by one at first, and then ever faster. */
const ARRIVALS = Array.from({ length: 81 }, (_, step) =>
  Math.round(1 + (MAX_DRAWS - 1) * (step / 80) ** 2.5),
);

function drawsSlider(page: Page): HTMLElement {
  const value = tails.bind("draws");
  const play = playButton(page, {
    what: "the number of draws",
    value,
    stops: () => [...new Set(ARRIVALS)],
    next: (count) => (count % MAX_DRAWS) + 1,
    stepMs: 90,
  });
  const track = { min: 1, max: MAX_DRAWS, step: 1 };
  return slider(page, { name: "draws", label: "Draws", value, track, tools: [play] }).element;
}

/** The rarity of a threshold. Far out, its square root is nearly linear in the threshold's logarithm. */
function rarityAt(threshold: number, listed: Rarities, offset: number): number {
  const next = listed.findIndex((known) => known.threshold < threshold);
  if (next <= 0) return listed[next < 0 ? listed.length - 1 : 0].rarity;
  const [near, far] = [listed[next - 1], listed[next]];
  const distance = (to: number) => Math.log((near.threshold - offset) / (to - offset));
  const share = distance(threshold) / distance(far.threshold);
  const root = (1 - share) * Math.sqrt(near.rarity) + share * Math.sqrt(far.rarity);
  return Number((root ** 2).toFixed(2));
}

export function drawsPicture(page: Page): Mounted<Draws> {
  let shown: Simulation | undefined;
  let rarities: Rarities = [];
  const tilt = tiltSlider(page, () => shown?.saddlepoint ?? Number.NaN);
  const piles = new Figure(page, {
    id: "rare-draws",
    title: "Where the draws fall",
    legend: false,
  });
  readingUnderTitle(
    piles,
    "A draw counts only left of the threshold. There, the area of its dot is its weight.",
  );
  const estimates = new Figure(page, { id: "rare-estimates", title: "The two estimates" });
  const reading = h("div", { id: "rare-reading", class: "answer" });
  const notes = createNotes();
  const picture = h(
    "div",
    { id: "rare-event", class: "one-screen" },
    piles.element,
    h("div", { class: "with-reading" }, estimates.element, reading),
  );
  const offer = {
    label: "Show every method",
    accept: () => page.update((state) => tails.set(state, { picture: "curves" })),
  };

  function moveThreshold(threshold: number): void {
    if (!shown || rarities.length === 0) return;
    const rarity = rarityAt(threshold, rarities, shown.offset);
    page.update((state) => tails.set(state, { rarity }));
  }

  return {
    controls: [
      tilt.element,
      raritySlider(page),
      drawsSlider(page),
      h("div", { class: "row" }, seedButton(page)),
    ],
    stage: [picture, notes.element],
    screens: [
      { title: "Draws and estimates", parts: ["rare-event"] },
      { title: "The draws", parts: ["rare-draws"] },
      { title: "The estimates", parts: ["rare-estimates", "rare-reading"] },
    ],
    show(result, state) {
      picture.hidden = "refusal" in result;
      notes.show("refusal" in result ? [{ pen, text: result.refusal, isCalm: true, offer }] : []);
      if ("refusal" in result) return;
      shown = result.simulation;
      rarities = result.rarities ?? rarities;
      const count = Math.min(tails.get(state).draws, shown.plain.draws.length);
      piles.show(pilesPlot(shown, count, moveThreshold));
      estimates.show(estimatesPlot(shown, count));
      const sentences = describeDraws(shown, count, units.get(state));
      fill(reading, ...sentences.map((text) => h("p", {}, ...withPowers(text))));
      tilt.refresh();
    },
  };
}
