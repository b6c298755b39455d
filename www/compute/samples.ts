// How many draws of the whole sum the page can afford.

import type { Method } from "../lib/method.ts";
import { termCount } from "../state/model.ts";
import { MIN_SAMPLES, settings } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import { formatCount } from "../state/text.ts";

/**
 * The terms that one simulation may draw. The quick pass has to keep up with a drag, though for a
 * long sum it stretches to keep some samples. The fine pass takes a second or two.
 */
const TERMS = { quick: 16_000, stretched: 2e5, fine: 5e7 };
const QUICK_SAMPLES = 200;

export function affordableSamples(state: State, isQuick: boolean): number {
  const n = termCount(state.model);
  const quick = Math.max(TERMS.quick / n, Math.min(QUICK_SAMPLES, TERMS.stretched / n));
  return Math.min(settings.get(state).samples, Math.ceil(isQuick ? quick : TERMS.fine / n));
}

/** Says so if a method gets fewer samples than were asked for, and throws if it would get too few. */
export function samplingNotes(state: State, method: Method): string[] {
  const samples = affordableSamples(state, false);
  if (!("samples" in method) || samples === settings.get(state).samples) return [];
  if (samples < MIN_SAMPLES)
    throw new Error(`The page simulates at most ${formatCount(TERMS.fine / MIN_SAMPLES)} terms`);
  return [`For a sum this long, the page draws only ${formatCount(samples)} samples`];
}
