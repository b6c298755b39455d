import type { Context } from "../../../compute/context.ts";
import { type Fitted, fitted, requireRandom, spreadOf } from "../../../compute/curves.ts";
import { densitySum } from "../../../compute/plotting-sum.ts";
import type { Approximation } from "../../../lib/approximation.ts";
import { type ExpansionParts, expansionParts } from "../../../lib/unstable/expansions.ts";
import { EXPANSIONS, type Family, plainSeries, sameSeries } from "../../../state/methods.ts";
import { MAX_ORDER, settings } from "../../../state/settings.ts";
import { convergence } from "../../../state/slices/convergence.ts";
import type { State } from "../../../state/state.ts";

export interface Terms {
  family: Family;
  order: number;
  /** Its parts go on past `order`, to show what is still to come. */
  expansion: Fitted<{ parts: ExpansionParts }>;
  spread: number;
}

/** The bars reach the first of these degrees that is at least K, so they seldom shift while K moves. */
const LAST_DEGREES = [12, 24, 40, 60, 100, MAX_ORDER];

export function takeApart(state: State, context: Context): Terms {
  const sum = densitySum(context);
  requireRandom(sum);
  const { family } = convergence.get(state);
  const current = plainSeries(settings.get(state));
  const order = current[`${family}Order`];
  const method = EXPANSIONS[family](current, context.samples);
  const last = LAST_DEGREES.find((degree) => degree >= order) ?? order;
  const read = (fit: Approximation, result: Terms["expansion"]) => {
    const series = sameSeries(method, fit, last);
    result.parts = context.memo("convergence.parts", series, () => expansionParts(sum, series));
  };
  // The picture ends before the tilt is undone, so it cannot show a curve that strays after that.
  const expansion = fitted(sum, state, method, read, ["explodes"]);
  return { family, order, expansion, spread: spreadOf(sum, state) };
}
