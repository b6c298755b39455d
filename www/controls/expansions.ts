// The controls of the two expansions: their orders, the tilt and their references.

import type { FitParameters } from "../lib/approximation.ts";
import { FAMILIES, type Family } from "../state/methods.ts";
import { releaseReferences } from "../state/preset.ts";
import { type Settings, settings } from "../state/settings.ts";
import type { Binding, State } from "../state/state.ts";
import { button } from "../ui/dom.ts";
import { PENS } from "../ui/pens.ts";
import type { Page } from "../ui/view.ts";
import { logarithmSlider } from "./amount.ts";
import { menu, when } from "./fields.ts";
import { valuesOf } from "./model-edits.ts";
import { playOrder, playTilt } from "./play.ts";
import { type Mark, type Slider, slider, type Track } from "./slider.ts";

/** What the engine made of the settings, from which the sliders show the automatic values. */
export interface Chosen {
  hermite?: FitParameters;
  laguerre?: FitParameters;
  /** The sum's `spreadOf`, which scales the track of θ. */
  spread: number;
}

/** A track from near zero to a round number that is at least `reach`. */
export function trackTo(reach: number): Track {
  const top = reach > 1e-300 && reach < 1e300 ? reach : 5;
  const power = Math.floor(Math.log10(top));
  const factor = [1, 2, 5].find((candidate) => candidate * 10 ** power >= top) ?? 10;
  const step = Number(`1e${power - 2}`);
  return { min: step, max: Number(`${factor}e${power}`), step };
}

function orderSlider(page: Page, family: Family): HTMLElement {
  const pen = PENS[family];
  const value = settings.bind(`${family}Order`);
  const label = `${pen.label} order K`;
  const tools = [playOrder(page, `the ${label}`, value)];
  const track = { min: 0, max: 60, step: 1 };
  return slider(page, { name: "K", key: `${family}-K`, label, value, track, pen, tools }).element;
}

/** A button that hands settings back to the engine. It is there while one of them is pinned. */
function automaticButton(
  page: Page,
  text: string,
  label: string,
  keys: (keyof Settings)[],
  release = (state: State) =>
    settings.set(state, Object.fromEntries(keys.map((key) => [key, null]))),
): HTMLElement {
  const isPinned = (state: State) => keys.some((key) => settings.get(state)[key] !== null);
  return when(
    page,
    isPinned,
    button(text, () => page.update(release), { class: "quiet", "aria-label": label, title: label }),
  );
}

/** The gamma reference's conditions, 1/2 < θm < 1, on the track of θ or of m, given the other. */
function gammaLimits(other: number | undefined): Mark[] {
  if (!other) return [];
  return [
    { at: 0.5 / other, label: "may diverge", bad: "below" },
    { at: 1 / other, label: "no decay", bad: "above" },
  ];
}

function referenceSliders(
  page: Page,
  chosen: () => Chosen,
  theta: Binding<number>,
): Record<Family, Slider[]> {
  /** Moving one parameter pins the whole reference, and for the gamma reference θ with it. */
  const parameter = (family: Family, key: "mu" | "sigma" | "shape" | "scale"): Binding<number> => {
    const current = (state: State): FitParameters["reference"] =>
      settings.get(state)[`${family}Reference`] ?? chosen()[family]?.reference;
    return {
      get: (state) => current(state)?.[key] ?? Number.NaN,
      set(state, value) {
        const pinned = settings.set(state, {
          [`${family}Reference`]: { ...current(state), [key]: value },
          tuned: false,
        });
        return family === "laguerre" ? theta.set(pinned, theta.get(state)) : pinned;
      },
    };
  };
  const widest = ({ model }: State) => Math.max(...valuesOf(model, "sigma"));
  const normal = { pen: PENS.hermite };
  const gamma = { pen: PENS.laguerre };
  const hermite = [
    logarithmSlider(page, {
      ...normal,
      name: "reference-mu",
      label: "Normal mean",
      value: parameter("hermite", "mu"),
      track: { min: -3, max: 6, step: 0.01 },
    }),
    logarithmSlider(page, {
      ...normal,
      name: "reference-sigma",
      label: "Normal spread",
      value: parameter("hermite", "sigma"),
      track: (state) => ({ min: 0.05, max: Math.ceil(3 * widest(state)) / 2 || 1, step: 0.01 }),
      marks: (state) => [{ at: widest(state) / Math.SQRT2, label: "may diverge", bad: "below" }],
    }),
  ];
  const laguerre = [
    slider(page, {
      ...gamma,
      name: "reference-shape",
      label: "Gamma shape r",
      value: parameter("laguerre", "shape"),
      track: { min: 0.1, max: 30, step: 0.01 },
    }),
    slider(page, {
      ...gamma,
      name: "reference-scale",
      label: "Gamma scale m",
      value: parameter("laguerre", "scale"),
      track: (state) => trackTo(1.3 / theta.get(state)),
      marks: (state) => gammaLimits(theta.get(state)),
    }),
  ];
  return { hermite, laguerre };
}

export interface ExpansionControls {
  /** The sliders for each K and for θ. */
  sliders: HTMLElement[];
  /** The references' sliders, which belong under More. */
  references: HTMLElement[];
  /** A button that is there while a reference is pinned. */
  release: HTMLElement;
  show(chosen: Chosen): void;
}

export function expansionControls(page: Page, families: Family[] = FAMILIES): ExpansionControls {
  let chosen: Chosen = { spread: 4 };
  /** For the model on show, if it has been seen. It lies far out for a sum with a heavy tail. */
  let automaticTheta = 0;
  let tiltTrack = trackTo(1);
  const theta: Binding<number> = {
    get: (state) => settings.get(state).theta ?? chosen.laguerre?.theta ?? Number.NaN,
    // A gamma reference that was tuned suits one θ alone.
    set: (state, value) =>
      settings.set(state, {
        theta: value,
        ...(settings.get(state).tuned && { laguerreReference: null }),
      }),
  };
  const tilt = slider(page, {
    name: "theta",
    label: "Tilt θ",
    value: theta,
    track(state) {
      // While another slider is dragged, a new length would make this thumb jump.
      const canStay = page.isHeld && theta.get(state) <= tiltTrack.max;
      if (!canStay) tiltTrack = trackTo(Math.max(10 / chosen.spread, 2 * automaticTheta));
      return tiltTrack;
    },
    pen: PENS.laguerre,
    detail: (_, state) => (settings.get(state).theta === null ? "automatic" : ""),
    marks: (state) => gammaLimits(settings.get(state).laguerreReference?.scale),
    tools: [
      automaticButton(page, "Auto", "Auto: let θ follow the model", ["theta", "laguerreReference"]),
      playTilt(page, theta, settings.bind("theta")),
    ],
  });
  const byFamily = referenceSliders(page, () => chosen, theta);
  const references = families.flatMap((family) => byFamily[family]);
  const release = automaticButton(
    page,
    "Release the references",
    "Release the references, to follow the model",
    ["hermiteReference", "laguerreReference"],
    releaseReferences,
  );
  return {
    sliders: [
      ...families.map((family) => orderSlider(page, family)),
      ...(families.includes("laguerre") ? [tilt.element] : []),
    ],
    references: references.map(({ element }) => element),
    release,
    show(latest) {
      if (settings.get(page.state).theta === null) automaticTheta = latest.laguerre?.theta ?? 0;
      else if (latest.spread !== chosen.spread) automaticTheta = 0;
      chosen = latest;
      for (const each of [tilt, ...references]) each.refresh();
    },
  };
}

/** How the references and θ are chosen, where they are not pinned. */
export function automaticRule(page: Page): HTMLElement {
  return menu(page, {
    name: "automatic",
    label: "References",
    value: settings.bind("automatic"),
    choices: { "all-orders": "One for all K", paper: "The paper’s rule", best: "Tuned for each K" },
  });
}
