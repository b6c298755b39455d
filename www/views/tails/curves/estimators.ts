// The estimators that are drawn in each tail.

import type { Method } from "../../../lib/method.ts";
import { hermiteMethod, laguerreMethod } from "../../../state/methods.ts";
import type { Settings } from "../../../state/settings.ts";

export type Side = "left" | "right";

interface Estimator {
  method(settings: Settings, samples: number): Method;
  /** Set if it is meant for one tail alone. */
  side?: Side;
}

/** By the name of each one's pen. */
const BY_PEN = {
  saddlepoint1: { method: () => ({ method: "saddlepoint", order: 1 }), side: "left" },
  saddlepoint2: { method: () => ({ method: "saddlepoint", order: 2 }), side: "left" },
  leftAsymptote: { method: () => ({ method: "left-asymptote" }), side: "left" },
  rightAsymptote: { method: () => ({ method: "right-asymptote" }), side: "right" },
  fentonWilkinson: { method: () => ({ method: "fenton-wilkinson" }) },
  hermite: { method: hermiteMethod },
  laguerre: { method: laguerreMethod },
} satisfies Record<string, Estimator>;

export type EstimatorName = keyof typeof BY_PEN;

export const ESTIMATORS: Record<EstimatorName, Estimator> = BY_PEN;

export const ESTIMATOR_NAMES = Object.keys(BY_PEN) as EstimatorName[];
