// Runs the animation of the draws in step with the state and the results.

import { compare } from "../../state/slices/compare.ts";
import { button, setText } from "../../ui/dom.ts";
import { reducedMotion } from "../../ui/motion.ts";
import type { Page } from "../../ui/view.ts";
import type { Draws } from "./draws.ts";
import { lastMoment, type Moment, momentAt } from "./falling.ts";

export interface Player {
  button: HTMLElement;
  /** Plays the first draws that arrive after they were asked for. Later ones are shown at once. */
  show(draws?: Draws): void;
}

export function drawsPlayer(page: Page, paint: (moment?: Moment) => void): Player {
  let draws: Draws | undefined;
  let startedAt = 0;
  let frame = 0;

  function advance(): void {
    cancelAnimationFrame(frame);
    const isMoving = !reducedMotion.matches && element.isConnected;
    const moment = draws && isMoving ? momentAt(draws, performance.now() - startedAt) : undefined;
    paint(moment ?? (draws && lastMoment(draws)));
    if (moment) frame = requestAnimationFrame(advance);
  }

  const element = button("", () =>
    page.update((state) => compare.set(state, { draws: !compare.get(state).draws })),
  );
  page.watch((state) =>
    setText(element, compare.get(state).draws ? "Clear the draws" : "Draw at random"),
  );
  return {
    button: element,
    show(latest) {
      if (latest && !draws) startedAt = performance.now();
      draws = latest;
      advance();
    },
  };
}
