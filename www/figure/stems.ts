// The heights and the labels of the stems that stand for a plot's point masses.

import { formatPercent } from "../ui/amounts.ts";
import { formatValue } from "./axes.ts";
import type { Mass, Plot } from "./plot.ts";

export interface Stem extends Mass {
  /** As a share of the plot's. */
  height: number;
  label: string;
}

/** Up to this many stems are each as high as their probability, and labelled in full. */
const FEW = 2;

/** More stems are scaled together until the heaviest is this high, so that they can be compared. */
const LEAST_TOP_HEIGHT = 0.6;

/** The labels of any more would collide. */
const MOST_LABELLED = 5;

export function stemsOf({ masses = [], x: axis }: Plot): Stem[] {
  if (masses.length <= FEW) {
    const label = ({ mass, x }: Mass) => `${formatPercent(mass)} at ${formatValue(axis, x)}`;
    return masses.map((each) => ({ ...each, height: each.mass, label: label(each) }));
  }
  const ranked = masses.toSorted((first, second) => second.mass - first.mass);
  const scale = Math.max(1, LEAST_TOP_HEIGHT / ranked[0].mass);
  return ranked.map((each, rank) => ({
    ...each,
    height: scale * each.mass,
    label: rank < MOST_LABELLED ? formatPercent(each.mass, 3) : "",
  }));
}
