// What the reader should know about the answers and their picture.

import type { State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";
import type { Result } from "./compute.ts";
import { showsDistribution } from "./kinds.ts";

const ROUGH = "Some answers are less precise than was aimed at, as their errors show";

export function notesOf(
  { used, picture, notes, isRough }: Result,
  state: State,
  isFinal: boolean,
): string[] {
  if (!showsDistribution(used.problem)) return [...notes, ...(isFinal && isRough ? [ROUGH] : [])];
  const isDensity = used.picture === "density";
  const isCrowded =
    isDensity &&
    picture?.curve.x[0] === 0 &&
    picture.cdf[3] - picture.cdf[0] > 0.2 * (1 - picture.cdf[0]);
  const isSpiky = isDensity && picture && picture.missedShare > 0.2;
  const wantsLog = (isDensity && used.axis === "log") || isInDecibels(state);
  const isGoodCase =
    used.question === "percentile" &&
    used.bad === "low" &&
    used.percent > 50 &&
    used.today !== null;
  return [
    ...notes,
    isFinal && isRough && ROUGH,
    !picture && "The sum is a constant, so it has no density to plot",
    isCrowded && "Much of the sum lies too near 0 for this axis. Choose the Log axis, under More",
    isSpiky && !isCrowded && "The density has peaks too narrow to draw. Zoom in, or choose the CDF",
    wantsLog &&
      picture?.isLog === false &&
      "The sum can be 0 or less, so it has no logarithm, and is shown as it is",
    isGoodCase && "This percentile is among the good cases. For the bad ones, find Value at risk",
  ].filter((text) => typeof text === "string");
}
