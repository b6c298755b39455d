// How many times each term occurs, where all terms share one count.

import type { Count } from "../lib/model.ts";
import type { Model } from "../state/model.ts";
import type { Binding, State } from "../state/state.ts";
import { tidy } from "../state/text.ts";
import type { Page } from "../ui/view.ts";
import { menu, offerOnly, when } from "./fields.ts";
import { changeModel, dependenceOf, rho, setDependence } from "./model-edits.ts";
import { slider } from "./slider.ts";

const KINDS = {
  once: "Once",
  fixed: "A fixed count",
  poisson: "Poisson",
  "negative-binomial": "Negative binomial",
  binomial: "Binomial",
  unequal: "Term by term",
};

type Kind = keyof typeof KINDS;

/** The mean with which a count starts. */
const FIRST_MEAN = 3;

/** The count of every term: `null` if they differ. */
function sharedCount({ count }: Model): Count | undefined | null {
  if (!Array.isArray(count)) return count;
  const first = JSON.stringify(count[0]);
  return count.every((other) => JSON.stringify(other) === first) ? count[0] : null;
}

function kindOf({ model }: State): Kind {
  const count = sharedCount(model);
  if (count === undefined) return "once";
  if (count === null) return "unequal";
  return typeof count === "number" ? "fixed" : count.family;
}

/** A count of this kind, which keeps as much of the one before as it can. */
function restated(before: Count | undefined | null, kind: Kind): Count | undefined {
  const stated = typeof before === "object" ? before && "mean" in before && before.mean : before;
  const mean = stated || FIRST_MEAN;
  const whole = Math.max(1, Math.round(mean));
  if (kind === "fixed") return whole;
  if (kind === "poisson") return { family: kind, mean };
  if (kind === "negative-binomial") return { family: kind, mean, variance: 2 * mean };
  if (kind === "binomial") return { family: kind, trials: 2 * whole, p: 0.5 };
  return undefined;
}

const kind: Binding<Kind> = {
  get: kindOf,
  set(state, value) {
    if (value === "unequal") return state;
    const count = restated(sharedCount(state.model), value);
    // Counted terms can share one ρ of 0 or more, and have no other dependence.
    const canStay = dependenceOf(state.model) === "rho" && rho.get(state) >= 0;
    const base = canStay || count === undefined ? state : setDependence(state, "rho", 0);
    return changeModel(base, { count });
  },
};

function parameter(key: "mean" | "variance" | "trials" | "p"): Binding<number> {
  const current = ({ model }: State) => Object(sharedCount(model)) as Record<string, number>;
  return {
    get: (state) => current(state)[key] ?? Number.NaN,
    set(state, value) {
      const count = { ...current(state), [key]: value };
      // The variance keeps its ratio to the mean, which it has to exceed.
      const { mean, variance } = current(state);
      if (key === "mean" && variance && mean) count.variance = tidy((variance * value) / mean);
      return changeModel(state, { count: count as unknown as Count });
    },
  };
}

const fixedCount: Binding<number> = {
  get: ({ model }) => Number(sharedCount(model)),
  set: (state, count) => changeModel(state, { count }),
};

/** The menu of counts, and the sliders of the one in use. */
export function countControls(page: Page): HTMLElement[] {
  const choice = menu(page, { name: "count", label: "Each occurs", value: kind, choices: KINDS });
  offerOnly(page, choice, "unequal", (state) => kindOf(state) === "unequal");
  const wholes = { min: 1, max: 100, step: 1 };
  const mean = parameter("mean");
  const sliders: [Kind[], Parameters<typeof slider>[1]][] = [
    [["fixed"], { name: "count-times", label: "Times", value: fixedCount, track: wholes }],
    [
      ["poisson", "negative-binomial"],
      {
        name: "count-mean",
        label: "Mean count",
        value: mean,
        track: { min: 0.01, max: 1000, step: 0.05 },
        logarithmic: true,
      },
    ],
    [
      ["negative-binomial"],
      {
        name: "count-variance",
        label: "Variance of the count",
        value: parameter("variance"),
        track(state) {
          const least = Math.ceil(20 * Math.log10(1.1 * (mean.get(state) || 1))) / 20;
          return { min: 10 ** least, max: 10 ** (least + 2), step: 0.05 };
        },
        logarithmic: true,
      },
    ],
    [
      ["binomial"],
      { name: "count-trials", label: "Trials", value: parameter("trials"), track: wholes },
    ],
    [
      ["binomial"],
      {
        name: "count-p",
        label: "Chance in each trial",
        value: parameter("p"),
        track: { min: 0.01, max: 1, step: 0.01 },
      },
    ],
  ];
  return [
    choice,
    ...sliders.map(([kinds, options]) =>
      when(page, (state) => kinds.includes(kindOf(state)), slider(page, options).element),
    ),
  ];
}
