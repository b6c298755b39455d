import { type Context, grid, type Steps } from "../../compute/context.ts";
import {
  crowdedGrid,
  type Fitted,
  fitted,
  logGrid,
  requireRandom,
  spreadOf,
} from "../../compute/curves.ts";
import { densitySum } from "../../compute/plotting-sum.ts";
import type { Range } from "../../compute/protocol.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { settings } from "../../state/settings.ts";
import type { State } from "../../state/state.ts";
import { ESTIMATORS, type EstimatorName } from "./estimators.ts";

interface Curve {
  pdf: Float64Array;
  l2: number;
}

export interface Comparison {
  range: Range;
  /** The range of a logarithmic x axis, for a sum that needs one. */
  logRange?: Range;
  x: Float64Array;
  exact: { value: Float64Array; error: Float64Array; converged: boolean; route: string };
  mean: number;
  sd: number;
  spread: number;
  estimates: Record<EstimatorName, Fitted<Curve>>;
}

const POINTS = { quick: 201, fine: 401 };

/** A density narrower than this share of its mean would be a needle on (0, 2E[S]). */
const NARROW = 0.02;
/** So would one with a tenth of its mass below this share of its mean. */
const LOPSIDED = 1 / 30;

function naturalRange({ mean, variance }: LognormalSum, start: number): Range {
  const sd = Math.sqrt(variance);
  if (!Number.isFinite(2 * mean))
    throw new Error("The sum’s mean is too large to plot: lower μ or σ");
  return sd < NARROW * (mean - start) ? [mean - 6 * sd, mean + 6 * sd] : [start, 2 * mean - start];
}

/** A sum whose spread dwarfs its mean has its peak close to 0. */
const isWide = ({ mean, variance }: LognormalSum) => variance > (2 * mean) ** 2;

function logRangeOf(sum: LognormalSum, [start, end]: Range): Range | undefined {
  if (start !== 0 || !isWide(sum)) return undefined;
  const [least, tenth] = sum.quantile([1e-7, 0.1]).value;
  return least > 1e-300 && tenth < LOPSIDED * sum.mean ? [least, end] : undefined;
}

function pointsOn([from, to]: Range, count: number, sum: LognormalSum): Float64Array {
  if (from > 0 && to > 1e3 * from) return logGrid([from, to], count);
  return (isWide(sum) && from < sum.mean ? crowdedGrid : grid)([from, to], count);
}

export default function* compute(state: State, context: Context): Steps<Comparison> {
  const sum = densitySum(context);
  requireRandom(sum);
  const range = naturalRange(sum, state.model.shift ?? 0);
  const logRange = context.memo("compare.log-range", null, () => logRangeOf(sum, range));
  const window = context.window("compare") ?? logRange ?? range;
  const x = pointsOn(window, context.quick ? POINTS.quick : POINTS.fine, sum);
  const exact = context.memo("compare.exact", window, () => sum.pdf(x));
  const names = Object.keys(ESTIMATORS) as EstimatorName[];
  const estimates = {} as Comparison["estimates"];
  for (const [index, name] of names.entries()) {
    yield (index + 1) / (names.length + 1);
    const method = ESTIMATORS[name](settings.get(state), context.samples);
    estimates[name] = context.memo(`compare.${name}`, [window, method], () =>
      fitted<Curve>(sum, state, method, (fit, result) => {
        const { values, reason } = curve(fit, "pdf", x);
        result.pdf = values;
        if (reason) result.notes.push(reason);
        result.l2 = fit.l2Error();
      }),
    );
  }
  const [mean, sd, spread] = [sum.mean, Math.sqrt(sum.variance), spreadOf(sum, state)];
  return { range, logRange, x, exact, mean, sd, spread, estimates };
}
