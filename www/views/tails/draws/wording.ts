// What the picture says of the draws so far.

import type { Pile } from "../../../lib/unstable/rare-event.ts";
import { formatCount, formatNumber } from "../../../state/text.ts";
import type { Units } from "../../../state/units.ts";
import { formatAmount } from "../../../ui/amounts.ts";
import type { Simulation } from "./compute.ts";

/** An estimate beside the exact value: "4% too high", or "30 times too low". */
function howFarOff(estimate: number, exact: number): string {
  const ratio = estimate / exact;
  const side = ratio > 1 ? "high" : "low";
  const factor = Math.max(ratio, 1 / ratio);
  if (factor >= 2) return `${formatNumber(factor, 2)} times too ${side}`;
  const percent = Math.round(100 * Math.abs(ratio - 1));
  return percent === 0 ? "right to within 1%" : `${percent}% too ${side}`;
}

/** The event, what the plain draws make of it, and what the tilted ones do. */
export function describeDraws(simulation: Simulation, count: number, units: Units): string[] {
  const { threshold, offset, exact, plain, tilted } = simulation;
  const outcome = ({ draws, estimates }: Pile, kind: string): string => {
    const hits = draws.subarray(0, count).filter((draw) => draw <= threshold - offset).length;
    const among = `Of ${formatCount(count)} ${kind} ${count === 1 ? "draw" : "draws"}`;
    if (hits === 0) return `${among}, none gets there, so the estimate is 0.`;
    const estimate = estimates[count - 1];
    const verb = hits === 1 ? "gets" : "get";
    const off = estimate > 0 ? `, ${howFarOff(estimate, exact)}` : "";
    return `${among}, ${formatCount(hits)} ${verb} there, and the estimate is ${formatNumber(estimate, 3)}${off}.`;
  };
  const subject = offset === 0 ? "The sum" : "The sum, less its constant part,";
  return [
    `${subject} falls below ${formatAmount(threshold - offset, units)} with a probability of ${formatNumber(exact, 3)}.`,
    outcome(plain, "plain"),
    outcome(tilted, "tilted"),
  ];
}
