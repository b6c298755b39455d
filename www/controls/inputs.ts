// The user's own inputs as sliders. Where they are many, each term's are folded under its name.

import "./inputs.css";
import { correlationRange } from "../lib/unstable/pair.ts";
import { shownDependence } from "../state/problem/correlations.ts";
import { shownProblem } from "../state/problem/current.ts";
import { type Input, inputBinding, inputsOf } from "../state/problem/inputs.ts";
import { capitalised } from "../state/problem/measures.ts";
import type { Problem } from "../state/problem/problem.ts";
import { baseline } from "../state/slices/baseline.ts";
import type { State } from "../state/state.ts";
import { tidy } from "../state/text.ts";
import { units } from "../state/units.ts";
import { fill, h } from "../ui/dom.ts";
import { inputWords } from "../ui/input-words.ts";
import type { Page } from "../ui/view.ts";
import { slider, type Track } from "./slider.ts";

/** Up to this many sliders are all on show. */
const MOST_UNFOLDED = 8;

/** The digits of the baseline's value beside a slider. */
const EARLIER_DIGITS = 4;

/** As many digits as a box has room for. */
const AMOUNT_DIGITS = 6;

/** An amount is written with its currency. */
const BOX_UNITS: Record<Input["unit"], string> = {
  amount: "",
  years: "yr",
  "%": "%",
  dB: "dB",
  "": "",
};

/** The id of the correlation of two terms, which are counted from 1. */
const PAIR_ID = /^rho-(\d+)-(\d+)$/;

const inputIn = (problem: Problem | null, id: string) =>
  problem ? inputsOf(problem).find((input) => input.id === id) : undefined;

/** The heading that an input is folded under, if any, and its label there. */
function placeOf({ id, label, caption, term }: Input): { heading?: string; label: string } {
  if (PAIR_ID.test(id))
    return { heading: "Correlations", label: label.replace("Correlation of ", "") };
  const ending = `: ${caption}`;
  if (term === undefined || !label.endsWith(ending)) return { label };
  return { heading: label.slice(0, -ending.length), label: capitalised(caption) };
}

interface Section {
  heading: string;
  inputs: Input[];
}

function layoutOf(inputs: Input[]): { unfolded: Input[]; sections: Section[] } {
  if (inputs.length <= MOST_UNFOLDED) return { unfolded: inputs, sections: [] };
  const unfolded: Input[] = [];
  // Two terms may have one name, so a section goes by its term.
  const sections = new Map<number | string, Section>();
  for (const input of inputs) {
    const { heading } = placeOf(input);
    if (heading === undefined) {
      unfolded.push(input);
      continue;
    }
    const section = sections.get(input.term ?? heading) ?? { heading, inputs: [] };
    section.inputs.push(input);
    sections.set(input.term ?? heading, section);
  }
  return { unfolded, sections: [...sections.values()] };
}

/** The track of one entry of a matrix ends where the matrix would become impossible. */
function possibleTrack({ id, track }: Input, problem: Problem): Track {
  const pair = PAIR_ID.exec(id);
  const dependence = problem.kind === "terms" ? shownDependence(problem) : undefined;
  if (!pair || dependence?.kind !== "matrix") return track;
  try {
    const [least, most] = correlationRange(
      dependence.matrix,
      Number(pair[1]) - 1,
      Number(pair[2]) - 1,
    );
    const { step } = track;
    return {
      min: tidy(step * Math.ceil(least / step)),
      max: tidy(step * Math.floor(most / step)),
      step,
    };
  } catch {
    // A matrix that is impossible already may be mended by any value.
    return track;
  }
}

/** A track stays as it is while its own slider moves within it, so that the thumb does not jump. */
function steadyTrack(
  page: Page,
  input: () => Input,
): { track(): Track; moveTo(value: number): void } {
  let track: Track | undefined;
  let limits = "";
  let ownValue: number | undefined;
  return {
    moveTo: (value) => {
      ownValue = value;
    },
    track() {
      const { value, limits: now } = input();
      const isWithin = track !== undefined && value >= track.min && value < track.max;
      const isOwnMove = value === ownValue && isWithin && String(now) === limits;
      if (!track || !isOwnMove || (value === track.min && value < 0))
        track = possibleTrack(input(), shownProblem(page.state));
      limits = String(now);
      return track;
    },
  };
}

function inputSlider(page: Page, first: Input, isFolded: () => boolean): HTMLElement {
  const { id } = first;
  let latest = first;
  // A slider outlives its input, which another problem may not have.
  const input = (state: State = page.state) => {
    latest = inputIn(shownProblem(state), id) ?? latest;
    return latest;
  };
  const steady = steadyTrack(page, input);
  const binding = inputBinding(id);
  const { element } = slider(page, {
    // Levels in dB are the sum's μ and σ too, and share their sliders' names.
    name: id.replace("Db", ""),
    key: id,
    label: (state) => (isFolded() ? placeOf(input(state)) : input(state)).label,
    value: {
      get(state) {
        const value = binding.get(state);
        return Number.isNaN(value) ? latest.value : value;
      },
      set(state, value) {
        steady.moveTo(value);
        return binding.set(state, value);
      },
    },
    track: steady.track,
    unit: (state) => BOX_UNITS[input(state).unit],
    holds: (state) => (input(state).unit === "amount" ? "amount" : undefined),
    format: (value, state) =>
      input(state).unit === "amount"
        ? inputWords(input(state), value, units.get(state), AMOUNT_DIGITS)
        : undefined,
    detail(value, state) {
      const earlier = inputIn(baseline.get(state).problem, id);
      if (earlier?.label !== input(state).label || earlier.value === value) return "";
      return `was ${inputWords(earlier, earlier.value, units.get(state), EARLIER_DIGITS)}`;
    },
  });
  return element;
}

export function inputSliders(page: Page): { element: HTMLElement; reveal(id: string): void } {
  const element = h("div", { class: "group input-sliders" });
  /** Made when they are first shown. */
  const sliders = new Map<string, HTMLElement>();
  /** For each input that is folded away, the function that unfolds it. */
  const unfolders = new Map<string, () => void>();
  let laidOut = "";

  function sliderFor(input: Input): HTMLElement {
    const made = sliders.get(input.id) ?? inputSlider(page, input, () => unfolders.has(input.id));
    sliders.set(input.id, made);
    return made;
  }

  function fold({ heading, inputs }: Section): { element: HTMLElement; unfold(): void } {
    const body = h("div", { class: "group", role: "group", "aria-label": heading });
    const summary = h("summary", { title: heading }, heading);
    const details = h("details", { class: "folded" }, summary, body);
    const unfold = () => {
      details.open = true;
      if (!body.hasChildNodes()) fill(body, ...inputs.map(sliderFor));
    };
    details.addEventListener("toggle", () => details.open && unfold());
    for (const { id } of inputs) unfolders.set(id, unfold);
    return { element: details, unfold };
  }

  page.watch((state) => {
    const inputs = inputsOf(shownProblem(state));
    const key = inputs.map(({ id, label }) => id + label).join("\n");
    // In a drag, a figure may come to be shared by all terms, but its slider must not be replaced.
    if (key === laidOut || (page.isHeld && laidOut)) return;
    laidOut = key;
    const focused = element.contains(document.activeElement) ? document.activeElement : null;
    const { unfolded, sections } = layoutOf(inputs);
    unfolders.clear();
    const folds = sections.map(fold);
    fill(element, ...folds.map((each) => each.element), ...unfolded.map(sliderFor));
    const focusedId = [...sliders].find(([, made]) => made.contains(focused))?.[0];
    (unfolders.get(focusedId ?? "") ?? folds[0]?.unfold)?.();
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  });

  return {
    element,
    reveal(id) {
      unfolders.get(id)?.();
      const made = sliders.get(id);
      made?.querySelector<HTMLElement>("input[type=range]")?.focus({ preventScroll: true });
      made?.scrollIntoView({ block: "nearest" });
      made?.animate({ outlineColor: ["var(--accent)", "transparent"] }, { duration: 1500 });
    },
  };
}
