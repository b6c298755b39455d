// Runs the animation of the draws in step with the state and the results.

import { settings } from "../../state/settings.ts";
import { compare } from "../../state/slices/compare.ts";
import { initialState, type State } from "../../state/state.ts";
import { button, setText } from "../../ui/dom.ts";
import { reducedMotion } from "../../ui/motion.ts";
import type { Page } from "../../ui/view.ts";
import type { Draws } from "./draws.ts";
import { lastMoment, type Moment, momentAt, momentOnArrival } from "./falling.ts";

export interface Player {
  button: HTMLElement;
  show(draws: Draws | undefined, state: State): void;
}

/** Draws that hide the estimators must be cleared to bring those back. */
const canClear = (state: State) => compare.get(state).draws && compare.get(state).drawsAlone;

/** `paint` is told whether more moments follow. */
export function drawsPlayer(
  page: Page,
  paint: (moment: Moment | undefined, isMoving: boolean) => void,
): Player {
  let draws: Draws | undefined;
  let animation: { at: typeof momentAt; startedAt: number } | undefined;
  let frame = 0;

  function start(at: typeof momentAt): void {
    animation = { at, startedAt: performance.now() };
  }

  function advance(): void {
    cancelAnimationFrame(frame);
    // The pouring on arrival gives way to the reader's first move.
    const isOvertaken = animation?.at === momentOnArrival && page.state !== initialState;
    if (isOvertaken || reducedMotion.matches || !element.isConnected) animation = undefined;
    const moment = draws && animation?.at(draws, performance.now() - animation.startedAt);
    if (draws && !moment) animation = undefined;
    paint(moment ?? (draws && lastMoment(draws)), moment !== undefined);
    if (moment) frame = requestAnimationFrame(advance);
  }

  function press(state: State): State {
    if (canClear(state)) return compare.set(state, { draws: false });
    start(momentAt);
    if (!compare.get(state).draws) return compare.set(state, { draws: true });
    return settings.set(state, { seed: (settings.get(state).seed + 1) % 2 ** 32 });
  }

  const element = button("", () => page.update(press));
  page.watch((state) => setText(element, canClear(state) ? "Clear the draws" : "Draw at random"));
  return {
    button: element,
    show(latest, state) {
      if (latest && !draws && page.state === initialState) start(momentOnArrival);
      else if (latest && !draws && compare.get(state).drawsAlone) start(momentAt);
      draws = latest;
      advance();
    },
  };
}
