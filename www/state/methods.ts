// The shared settings as the library's methods.

import type { Approximation } from "../lib/approximation.ts";
import type { ExpansionMethod, HermiteMethod, LaguerreMethod } from "../lib/method.ts";
import type { Settings } from "./settings.ts";

/** `samples` is that of the pass: see `Context.samples`. */
export function hermiteMethod(settings: Settings, samples: number): HermiteMethod {
  const { hermiteOrder: order, hermiteReference, automatic, nonNegative, seed } = settings;
  const method = {
    method: "hermite",
    order,
    reference: hermiteReference ?? undefined,
    automatic,
    nonNegative,
  } as const;
  return settings.coefficients === "exact"
    ? method
    : { ...method, coefficients: "monte-carlo", samples, seed };
}

export function laguerreMethod(settings: Settings, samples: number): LaguerreMethod {
  const { laguerreOrder: order, laguerreReference, theta, automatic, nonNegative, seed } = settings;
  const coefficients = settings.coefficients === "exact" ? "exact" : settings.laguerreRoute;
  const isSimulated = coefficients === "monte-carlo" || coefficients === "tilted-sampling";
  return {
    method: "laguerre",
    order,
    theta: theta ?? undefined,
    reference: laguerreReference ?? undefined,
    automatic,
    nonNegative,
    coefficients,
    ...(isSimulated && { samples, seed }),
  };
}

export const EXPANSIONS = { hermite: hermiteMethod, laguerre: laguerreMethod };

export type Family = keyof typeof EXPANSIONS;

export const FAMILIES = Object.keys(EXPANSIONS) as Family[];

/** The settings for a picture of the series itself: exact coefficients, and negative values kept. */
export const plainSeries = (settings: Settings): Settings => ({
  ...settings,
  coefficients: "exact",
  nonNegative: false,
});

/** The series of which `fit` is a part, with its reference and tilt, up to another order. */
export function sameSeries<Method extends ExpansionMethod>(
  method: Method,
  { parameters: { reference, theta } }: Approximation,
  order: number,
): Method {
  return { ...method, reference, theta, order };
}
