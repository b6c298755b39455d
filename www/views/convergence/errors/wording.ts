// What the view says of its plot of errors.

import { ROUNDING } from "../../../compute/curves.ts";
import { errorUnit } from "../../../figure/error-map.ts";
import { formatCount, formatScientific } from "../../../state/text.ts";
import type { Study } from "./compute.ts";

/** The least of these errors, and the first order that comes within 1% of it. */
export function best(errors: Float64Array): { error: number; order: number } {
  const error = Math.min(...errors);
  return { error, order: errors.findIndex((other) => other <= 1.01 * error) };
}

/** On a plot of many powers of ten, a lesser factor than this does not look like a change. */
const VISIBLE = 3;

const brief = (error: number) => formatScientific(error, 2);

function course(errors: Float64Array): string {
  const last = errors.length - 1;
  const least = best(errors);
  if (errors[last] > VISIBLE * least.error)
    return `is least at K = ${least.order}, where it is ${brief(least.error)}, and then rises`;
  const halfway = best(errors.subarray(0, last / 2 + 1)).error;
  return halfway > VISIBLE * least.error
    ? `keeps falling, to ${brief(errors[last])} at K = ${last}`
    : `levels off near ${brief(least.error)}`;
}

export function verdict({ traces, samples, spread }: Study): string {
  const [exact, simulated] = [traces.hermite.exact.errors, traces.hermite.simulated.errors];
  if (!exact || !simulated || best(exact).error === Infinity) return "";
  if (exact[0] < ROUNDING * errorUnit(spread))
    return "Here the normal reference is exact by itself. Simulated coefficients only add noise to it.";
  const floor = best(simulated).error;
  const draws = `With ${formatCount(samples)} draws`;
  const noise =
    floor > VISIBLE * best(exact).error
      ? `${draws}, it stalls in the sampling noise, and gets no lower than ${brief(floor)}.`
      : `${draws}, it gets to ${brief(floor)}: here the series is the limit, more than the noise.`;
  return `With exact coefficients, the Hermite error ${course(exact)}. ${noise}`;
}
