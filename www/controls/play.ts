// Buttons that sweep a slider.

import { MAX_ORDER } from "../state/settings.ts";
import type { Binding } from "../state/state.ts";
import { fill } from "../ui/dom.ts";
import { type IconName, icon, iconButton } from "../ui/icons.ts";
import { reducedMotion } from "../ui/motion.ts";
import type { Page } from "../ui/view.ts";

export interface Sweep {
  /** Completes "Play: sweep …". */
  what: string;
  value: Binding<number>;
  /** The values to pass through. */
  stops(): number[];
  /** The value after this one, for a sweep that is taken a press at a time. */
  next(value: number): number;
  stepMs: number;
  /**
   * What the state holds for the value, such as `null` for "automatic". The sweep puts it back at
   * its end, unless the reader has paused it or taken the slider.
   */
  stored?: Binding<number | null>;
}

/** For a reader who has asked for reduced motion nothing moves by itself: each press is one step. */
export function playButton(page: Page, options: Sweep): HTMLElement {
  const { what, value, stops, next, stepMs, stored } = options;
  let stop: (() => void) | undefined;
  const set = (to: number) => page.update((state) => value.set(state, to));

  function dress(name: IconName, label: string): void {
    fill(element, icon(name));
    element.ariaLabel = element.title = label;
  }

  const rest = () =>
    dress("play", reducedMotion.matches ? `Raise ${what} by one` : `Play: sweep ${what}`);

  function sweep(): void {
    const values = stops();
    if (!values.every(Number.isFinite)) return;
    const release = page.hold();
    const before = stored?.get(page.state) ?? null;
    let index = 0;
    set(values[0]);
    const timer = setInterval(() => {
      const isTakenOver = value.get(page.state) !== values[index];
      if (isTakenOver) return stop?.();
      if (element.isConnected && index < values.length - 1) return set(values[++index]);
      if (stored) page.update((state) => stored.set(state, before));
      stop?.();
    }, stepMs);
    dress("pause", `Pause the sweep of ${what}`);
    stop = () => {
      clearInterval(timer);
      stop = undefined;
      release();
      rest();
    };
  }

  const element = iconButton("play", "", () => {
    if (stop) stop();
    else if (reducedMotion.matches) set(next(value.get(page.state)));
    else sweep();
  });
  rest();
  reducedMotion.addEventListener("change", () => (stop ?? rest)());
  return element;
}

/** A sweep of an order runs at least this far, and takes at most about twice as many steps. */
const SHORTEST_SWEEP = 20;

/** Sweeps an order from 0 back up to where it was. */
export function playOrder(page: Page, what: string, value: Binding<number>): HTMLElement {
  return playButton(page, {
    what,
    value,
    stops() {
      const last = Math.max(value.get(page.state), SHORTEST_SWEEP);
      const stride = Math.ceil(last / (2 * SHORTEST_SWEEP));
      const length = Math.ceil(last / stride) + 1;
      return Array.from({ length }, (_, index) => Math.min(index * stride, last));
    },
    next: (order) => (order + 1) % (MAX_ORDER + 1),
    stepMs: 280,
  });
}

/** A sweep of the tilt takes this many steps to double it. */
const STEPS_TO_DOUBLE = 10;

/** Sweeps a tilt from an eighth of its value to twice it, and back to where it was. */
export function playTilt(
  page: Page,
  value: Binding<number>,
  stored: Binding<number | null>,
): HTMLElement {
  const moved = (theta: number, steps: number) =>
    Number((theta * 2 ** (steps / STEPS_TO_DOUBLE)).toPrecision(3));
  const [up, down] = [4 * STEPS_TO_DOUBLE, STEPS_TO_DOUBLE];
  return playButton(page, {
    what: "the tilt θ",
    value,
    stops: () =>
      Array.from({ length: up + down + 1 }, (_, step) =>
        moved(value.get(page.state), down - Math.abs(step - up)),
      ),
    next: (theta) => moved(theta, STEPS_TO_DOUBLE / 2),
    stepMs: 110,
    stored,
  });
}
