// The shared settings as the library's methods.

import type { HermiteMethod, LaguerreMethod } from "../lib/method.ts";
import type { Settings } from "./settings.ts";

/** `samples` is that of the pass: see `Context.samples`. */
export function hermiteMethod(settings: Settings, samples: number): HermiteMethod {
  const { hermiteOrder: order, hermiteReference, nonNegative, seed } = settings;
  const method = {
    method: "hermite",
    order,
    reference: hermiteReference ?? undefined,
    nonNegative,
  } as const;
  return settings.coefficients === "exact"
    ? method
    : { ...method, coefficients: "monte-carlo", samples, seed };
}

export function laguerreMethod(settings: Settings, samples: number): LaguerreMethod {
  const { laguerreOrder: order, laguerreReference, theta, nonNegative, seed } = settings;
  const coefficients = settings.coefficients === "exact" ? "exact" : settings.laguerreRoute;
  const isSimulated = coefficients === "monte-carlo" || coefficients === "tilted-sampling";
  return {
    method: "laguerre",
    order,
    theta: theta ?? undefined,
    reference: laguerreReference ?? undefined,
    nonNegative,
    coefficients,
    ...(isSimulated && { samples, seed }),
  };
}
