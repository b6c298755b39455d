// A slider's track: where each value lies along it.

import { tidy } from "../state/text.ts";

export interface Track {
  min: number;
  max: number;
  /** On a logarithmic track, in decades. */
  step: number;
  /** The least share of the track for the negative values, however short their range. */
  negativeShare?: number;
}

/** The negative side of a bent track has at least this many steps. */
const NEGATIVE_STEPS = 15;

/** Whether the track's two sides have different scales. */
export const isBent = ({ min, max, negativeShare = 0 }: Track) =>
  min < 0 && -min / (max - min) < negativeShare;

/** Where a value lies: 0 at the left end, and 1 at the right. */
export function shareOf(track: Track, value: number): number {
  const { min, max, negativeShare: zero = 0 } = track;
  if (!isBent(track)) return (value - min) / (max - min);
  return value < 0 ? zero * (1 - value / min) : zero + ((1 - zero) * value) / max;
}

/** The step between values on this side of zero. */
function stepAt(track: Track, isNegative: boolean): number {
  if (!isNegative || !isBent(track)) return track.step;
  return Math.min(track.step, 10 ** Math.floor(Math.log10(-track.min / NEGATIVE_STEPS)));
}

const within = ({ min, max }: Track, value: number) => Math.min(max, Math.max(min, value));

/** The round value at a place on the track, or the end itself. */
export function valueAt(track: Track, share: number): number {
  const { min, max } = track;
  if (share <= 0) return min;
  const zero = shareOf(track, 0);
  const value = share < zero ? min * (1 - share / zero) : (max * (share - zero)) / (1 - zero);
  const step = stepAt(track, value < 0);
  return within(track, tidy(Math.round(value / step) * step) || 0);
}

/** The round value that lies this many steps on. */
export function stepped(track: Track, value: number, steps: number): number {
  const step = stepAt(track, value < 0 || (value === 0 && steps < 0));
  const from = (steps > 0 ? Math.floor : Math.ceil)(tidy(value / step));
  return within(track, tidy((from + steps) * step) || 0);
}

const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

/**
 * Steers a range input whose track may be bent, or may end between two steps. The input keeps the
 * true value, for forms and screen readers, but a browser lays values out evenly from the left end.
 * So the pointer is read on the `rail`, and the keys are taken over.
 */
export function steer(
  range: HTMLInputElement,
  rail: HTMLElement,
  track: () => Track,
  move: (value: number) => void,
): void {
  const area = rail.parentElement as HTMLElement;
  const follow = ({ clientX }: PointerEvent) => {
    const { left, width } = rail.getBoundingClientRect();
    move(valueAt(track(), (clientX - left) / width));
  };
  area.classList.add("steered");
  area.addEventListener("mousedown", (event) => event.preventDefault());
  area.addEventListener("pointerdown", (event) => {
    // An event from a script has no pointer to capture, and the script sets the value itself.
    if (event.button !== 0 || !event.isTrusted) return;
    range.focus({ preventScroll: true });
    area.setPointerCapture(event.pointerId);
    // A finger may only be starting to scroll the page.
    if (event.pointerType !== "touch") follow(event);
  });
  for (const type of ["pointermove", "pointerup"] as const)
    area.addEventListener(
      type,
      (event) => area.hasPointerCapture(event.pointerId) && follow(event),
    );
  range.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEY_STEPS, event.key) || event.altKey || event.metaKey) return;
    event.preventDefault();
    move(stepped(track(), range.valueAsNumber, KEY_STEPS[event.key]));
  });
}
