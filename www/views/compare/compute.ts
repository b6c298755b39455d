import type { FitParameters } from "../../lib/approximation.ts";
import type { Method } from "../../lib/method.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { settings } from "../../state/settings.ts";
import type { State } from "../../state/state.ts";
import { messageOf } from "../../ui/format.ts";
import { type Context, grid, type Steps } from "../../worker/context.ts";
import type { Range } from "../../worker/protocol.ts";
import { ESTIMATORS, type EstimatorName } from "./estimators.ts";

/** An estimator that does not apply has only `notes`, which say why. */
export interface Estimated {
  pdf?: Float64Array;
  l2?: number;
  parameters?: FitParameters;
  notes: string[];
}

export interface Comparison {
  range: Range;
  x: Float64Array;
  exact: { value: Float64Array; error: Float64Array; converged: boolean; route: string };
  mean: number;
  sd: number;
  estimates: Record<EstimatorName, Estimated>;
}

const POINTS = { quick: 201, fine: 401 };

/** A density narrower than this share of its mean would be a needle on (0, 2E[S]). */
const NARROW = 0.02;

function naturalRange({ mean, variance }: LognormalSum, start: number): Range {
  const sd = Math.sqrt(variance);
  if (!Number.isFinite(2 * mean))
    throw new Error("The sum’s mean is too large to plot: lower μ or σ");
  if (!(sd > 1e-11 * Math.abs(mean)))
    throw new Error("The sum is constant, so it has no density to plot: raise σ");
  return sd < NARROW * (mean - start) ? [mean - 6 * sd, mean + 6 * sd] : [start, 2 * mean - start];
}

/** A sum whose spread dwarfs its mean has its peak close to 0, so the points crowd there. */
function pointsOn(
  [from, to]: Range,
  count: number,
  { mean, variance }: LognormalSum,
): Float64Array {
  const isCrowded = variance > (2 * mean) ** 2 && from < mean;
  return isCrowded
    ? grid([0, 1], count).map((share) => from + (to - from) * share ** 2)
    : grid([from, to], count);
}

function estimate(sum: LognormalSum, method: Method, x: Float64Array): Estimated {
  const result: Estimated = { notes: [] };
  try {
    const fit = sum.approximate(method);
    const { values, reason } = curve(fit, "pdf", x);
    Object.assign(result, { pdf: values, parameters: fit.parameters });
    result.notes.push(...fit.warnings, ...(reason ? [reason] : []));
    result.l2 = fit.l2Error();
    fit.free();
  } catch (error) {
    result.notes.push(messageOf(error));
  }
  return result;
}

export default function* compute(state: State, context: Context): Steps<Comparison> {
  const { sum } = context;
  const range = naturalRange(sum, state.model.shift ?? 0);
  const window = context.window("compare") ?? range;
  const x = pointsOn(window, context.quick ? POINTS.quick : POINTS.fine, sum);
  const exact = context.memo("compare.exact", window, () => sum.pdf(x));
  const names = Object.keys(ESTIMATORS) as EstimatorName[];
  const estimates = {} as Comparison["estimates"];
  for (const [index, name] of names.entries()) {
    yield (index + 1) / (names.length + 1);
    const method = ESTIMATORS[name](settings.get(state), context.samples);
    estimates[name] = context.memo(`compare.${name}`, [window, method], () =>
      estimate(sum, method, x),
    );
  }
  return { range, x, exact, mean: sum.mean, sd: Math.sqrt(sum.variance), estimates };
}
