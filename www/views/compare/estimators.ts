// The estimators that are compared, in the order of the paper's tables.

import type { Method } from "../../lib/method.ts";
import { hermiteMethod, laguerreMethod } from "../../state/methods.ts";
import type { Settings } from "../../state/settings.ts";

/** By the name of each one's pen. */
export const ESTIMATORS = {
  fentonWilkinson: () => ({ method: "fenton-wilkinson" }),
  logSkewNormal: () => ({ method: "log-skew-normal" }),
  conditionalMc: ({ seed }, samples) => ({ method: "conditional-mc", samples, seed }),
  hermite: hermiteMethod,
  laguerre: laguerreMethod,
} satisfies Record<string, (settings: Settings, samples: number) => Method>;

export type EstimatorName = keyof typeof ESTIMATORS;
