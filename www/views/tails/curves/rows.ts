// What is computed only at the table's rows: importance sampling, and the tilts behind it.

import type { Context, Steps } from "../../../compute/context.ts";
import { isRefusal, reasonFor } from "../../../compute/curves.ts";
import type { ImportanceEstimate } from "../../../lib/importance.ts";
import { TiltedLognormal } from "../../../lib/tilted.ts";
import { type Model, termCount } from "../../../state/model.ts";
import { MIN_SAMPLES, settings } from "../../../state/settings.ts";
import { tails } from "../../../state/slices/tails.ts";
import type { State } from "../../../state/state.ts";
import { formatCount, messageOf } from "../../../state/text.ts";

export interface Sampled {
  samples: number;
  /** One for each row, or `null` where the method was refused. */
  found: (ImportanceEstimate | null)[];
  note?: string;
  refusal?: string;
}

export interface Tilt {
  theta: number;
  approximateTheta: number;
  /** L̃/L − 1 at the approximate saddlepoint. */
  laplaceGap: number;
}

/** The terms drawn for one row, so that a pass can keep up with a drag, or be left within a second. */
const WORK = { quick: 1e4, fine: 1e7 };

export function* sampleRows(state: State, context: Context, x: Float64Array): Steps<Sampled> {
  const { estimator } = tails.get(state);
  const { seed } = settings.get(state);
  const affordable = (context.quick ? WORK.quick : WORK.fine) / termCount(state.model);
  const samples = Math.min(context.samples, Math.floor(affordable));
  if (samples < MIN_SAMPLES) {
    const most = formatCount(WORK.fine / MIN_SAMPLES);
    const note = `The page simulates at most ${most} terms. The library takes more.`;
    return { samples, found: [], note };
  }
  // Kept from its first row on, so that a pass which was left midway is not repeated.
  const inputs = [[...x], samples, seed, estimator];
  const sampled = context.memo<Sampled>("tails.sampled", inputs, () => ({ samples, found: [] }));
  for (let row = sampled.found.length; row < x.length; row++) {
    yield 0.5 + (0.5 * row) / x.length;
    try {
      sampled.found[row] = context.sum.importanceSample(x[row], {
        samples,
        seed: seed + row,
        estimator,
      });
    } catch (error) {
      sampled.found[row] = null;
      if (isRefusal(error)) sampled.refusal ??= reasonFor(error);
      else sampled.note ??= messageOf(error);
    }
  }
  return sampled;
}

/** The saddlepoints of the rows, for the paper's kind of model: equal independent terms. */
export function tiltsAt(model: Model, rows: Float64Array): Tilt[] | undefined {
  const { mu, sigma, rho, corr, copula, weights, shift, neighbours, count } = model;
  if (typeof mu !== "number" || typeof sigma !== "number") return undefined;
  if (rho || neighbours || count || corr || copula || shift || weights !== undefined)
    return undefined;
  return Array.from(rows, (x) => {
    try {
      const mean = x / termCount(model);
      const start = new TiltedLognormal({ mu, sigma, approximateMean: mean });
      return {
        theta: new TiltedLognormal({ mu, sigma, mean }).theta,
        approximateTheta: start.theta,
        laplaceGap: Math.expm1(
          start.logLaplace(0, { approximation: "own-peak" }) - start.logLaplace(),
        ),
      };
    } catch {
      // There is no saddlepoint above the mean, which the saddlepoint's own columns show too.
      return { theta: Number.NaN, approximateTheta: Number.NaN, laplaceGap: Number.NaN };
    }
  });
}
