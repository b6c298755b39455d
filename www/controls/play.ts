import type { Binding } from "../state/state.ts";
import { fill } from "../ui/dom.ts";
import { type IconName, icon, iconButton } from "../ui/icons.ts";
import type { Page } from "../ui/view.ts";

const STEP_MS = 280;

/** A sweep runs at least this far, and takes at most about twice as many steps. */
const SHORTEST_SWEEP = 20;

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * A button that sweeps an order from 0 back up to where it was. For a reader who has asked for
 * reduced motion nothing moves by itself: each press is one step.
 */
export function playButton(
  page: Page,
  what: string,
  order: Binding<number>,
  most: number,
): HTMLElement {
  let stop: (() => void) | undefined;
  const set = (value: number) => page.update((state) => order.set(state, value));

  function dress(name: IconName, label: string): void {
    fill(element, icon(name));
    element.ariaLabel = element.title = label;
  }

  const rest = () =>
    dress("play", reducedMotion.matches ? `Raise ${what} by one` : `Play: sweep ${what}`);

  function sweep(): void {
    const last = Math.min(most, Math.max(order.get(page.state), SHORTEST_SWEEP));
    const stride = Math.ceil(last / (2 * SHORTEST_SWEEP));
    let release: (() => void) | undefined;
    let value = 0;
    set(value);
    const timer = setInterval(() => {
      const isDisturbed = !element.isConnected || order.get(page.state) !== value;
      if (isDisturbed || value === last) return stop?.();
      // Held from here, the axes stay as they were fitted to the worst order.
      release ??= page.hold();
      value = Math.min(last, value + stride);
      set(value);
    }, STEP_MS);
    dress("pause", `Pause the sweep of ${what}`);
    stop = () => {
      clearInterval(timer);
      stop = undefined;
      release?.();
      rest();
    };
  }

  const element = iconButton("play", "", () => {
    if (stop) stop();
    else if (reducedMotion.matches) set((order.get(page.state) + 1) % (most + 1));
    else sweep();
  });
  rest();
  reducedMotion.addEventListener("change", () => (stop ?? rest)());
  return element;
}
