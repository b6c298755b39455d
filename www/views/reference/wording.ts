// What the view says of its pictures. Each sentence is chosen by the numbers that are plotted.

import { ROUNDING } from "../../compute/curves.ts";
import { formatNumber } from "../../state/text.ts";
import type { Demonstration, Evidence } from "./compute.ts";

/** An error that changes by less than this share has stopped moving, as far as a plot can show. */
const STILL = 0.02;

function course(errors: Float64Array, rounding: number): string {
  const last = errors.length - 1;
  const [first, final] = [errors[0], errors[last]];
  const shown = formatNumber(final, 2);
  if (final < rounding) return "the error is down to rounding";
  if (!(final < 10 * first)) return "the error grows: the series diverges";
  const settled = errors.findLastIndex((error) => !(Math.abs(error / final - 1) < STILL)) + 1;
  if (settled <= last / 2) return `the error stays at ${shown} from K\u00a0=\u00a0${settled} on`;
  const verb = final < errors[Math.floor(last / 2)] / 2 ? "falls, to" : "is";
  return `the error ${verb} ${shown} at K\u00a0=\u00a0${last}`;
}

export function describeErrors({ expansions, peak }: Demonstration): string {
  const [inX, inLog] = [expansions["lognormal-expansion"].errors, expansions.hermite.errors];
  if (!inX || !inLog) return "";
  const rounding = ROUNDING * Math.sqrt(peak);
  if (inX[0] < rounding)
    return "Here the reference is the target itself, so there is nothing to correct. Move one of them.";
  return (
    `With polynomials in x, ${course(inX, rounding)}. ` +
    `With polynomials in log x, ${course(inLog, rounding)}.`
  );
}

/** An L² error below this share of the density's own norm cannot be seen in a plot. */
const VISIBLE = 3e-3;

/** The title of the reasons. It says that no order helps only where the error is seen to stay. */
export function titleOfReasons({ expansions, peak }: Demonstration): string {
  const { errors = [] } = expansions["lognormal-expansion"];
  const [halfway, final] = [errors[errors.length >> 1], errors[errors.length - 1]];
  const isConverging = final < halfway / 2 || final < VISIBLE * Math.sqrt(peak);
  return isConverging ? "Why it can fail for other targets" : "Why no order helps";
}

export function describeGap({ captured, squaredNorm, order }: Evidence): string {
  const reached = `At K = ${order} the squared coefficients add up to ${formatNumber(captured[order], 6)}`;
  if (!Number.isFinite(squaredNorm))
    return `${reached}. The target’s squared norm is infinite, so there is nothing to converge to.`;
  const last = captured.length - 1;
  const gap = squaredNorm - captured[last];
  const whole = `${reached}, of the target’s ${formatNumber(squaredNorm, 6)}.`;
  if (gap < 1e-8 * squaredNorm) return `${whole} Here the polynomials miss too little to see.`;
  const hasSettled = last > 1 && captured[last] - captured[last - 2] < 1e-3 * gap;
  return hasSettled
    ? `${whole} However high K goes, a gap of ${formatNumber(gap, 3)} stays.`
    : `${whole} Raise K to see where the sum levels off.`;
}
