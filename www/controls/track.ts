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

/** A track is bent if its negative side is stretched, so that the two sides have different scales. */
const isBent = ({ min, max, negativeShare = 0 }: Track) =>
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

export const within = ({ min, max }: Track, value: number) => Math.min(max, Math.max(min, value));

/** The round value at a place on the track, or the end itself. */
export function valueAt(track: Track, share: number): number {
  const { min, max } = track;
  if (share <= 0) return min;
  const zero = shareOf(track, 0);
  const bent = share < zero ? min * (1 - share / zero) : (max * (share - zero)) / (1 - zero);
  const value = isBent(track) ? bent : min + share * (max - min);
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

/** Calls `step` with the number of steps that a key asks for. */
export function listenToSteps(element: HTMLElement, step: (steps: number) => void): void {
  element.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEY_STEPS, event.key) || event.altKey || event.metaKey) return;
    event.preventDefault();
    step(KEY_STEPS[event.key]);
  });
}

/** A pointer has to move this many pixels before it drags. A finger that is scrolling wobbles by less. */
const SLACK = { mouse: 2, finger: 8 };

/**
 * Follows drags that start on an element. `begin` is called at each press. The function that it
 * returns is then called with the pixels moved, to the right and up. A finger can only drag
 * sideways, since moving it up or down scrolls the page.
 */
export function listenToDrag(
  element: HTMLElement,
  begin: (press: PointerEvent) => ((right: number, up: number) => void) | undefined,
): void {
  let drag:
    | { press: PointerEvent; follow: ReturnType<typeof begin>; hasBegun: boolean }
    | undefined;
  element.addEventListener("pointerdown", (press) => {
    // An event from a script has no pointer to capture, and the script sets the value itself.
    const follow = press.button === 0 && press.isTrusted ? begin(press) : undefined;
    drag = follow && { press, follow, hasBegun: false };
    if (drag) element.setPointerCapture(press.pointerId);
  });
  element.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!drag || !element.hasPointerCapture(pointerId)) return;
    const [right, up] = [clientX - drag.press.clientX, drag.press.clientY - clientY];
    const isFinger = drag.press.pointerType === "touch";
    drag.hasBegun ||= isFinger
      ? Math.abs(right) > Math.max(SLACK.finger, Math.abs(up))
      : Math.hypot(right, up) >= SLACK.mouse;
    if (drag.hasBegun) drag.follow?.(right, isFinger ? 0 : up);
  });
}

/**
 * Moves a slider by the pointer on its `rail`, where styles/slider.css has turned off the input's own
 * handling. That is done for two reasons. A browser spaces values evenly, which does not suit a bent
 * track. It also moves the thumb as soon as a finger lands, even if the finger is about to scroll.
 */
export function followPointer(
  range: HTMLInputElement,
  rail: HTMLElement,
  track: () => Track,
  move: (value: number) => void,
): void {
  const area = rail.parentElement as HTMLElement;
  const moveTo = (pixel: number) => {
    const { left, width } = rail.getBoundingClientRect();
    move(valueAt(track(), (pixel - left) / width));
  };
  let isTap = false;
  area.addEventListener("mousedown", (event) => event.target !== range && event.preventDefault());
  listenToDrag(area, (press) => {
    if (press.target === range) return undefined;
    range.focus({ preventScroll: true });
    isTap = press.pointerType === "touch";
    if (!isTap) moveTo(press.clientX);
    return (right) => {
      isTap = false;
      moveTo(press.clientX + right);
    };
  });
  // A browser sends no click after a swipe.
  area.addEventListener(
    "click",
    ({ clientX, target }) => isTap && target !== range && moveTo(clientX),
  );
}

/**
 * Steers a range input whose track may be bent, or may end between two steps. The input keeps the
 * true value, for forms and screen readers, while the pointer and the keys are taken over.
 */
export function steer(...[range, rail, track, move]: Parameters<typeof followPointer>): void {
  rail.parentElement?.classList.add("steered");
  followPointer(range, rail, track, move);
  listenToSteps(range, (steps) => move(stepped(track(), range.valueAsNumber, steps)));
}
