/** The share of its room that a value may move by when it is rounded. */
const ROUNDING = 0.01;

/** A round number near `x`, where `room` is the distance to the nearest value that it must not pass. */
export function roundedWithin(x: number, room: number): number {
  const digits = Math.ceil(Math.log10(Math.abs(x) / (ROUNDING * room)));
  return Number(x.toPrecision(Math.min(Math.max(digits || 1, 2), 17)));
}
