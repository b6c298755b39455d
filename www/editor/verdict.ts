// Whether a draft is possible, and the nearest one that is. This runs in a worker, because a large
// matrix takes seconds.

import { type Nearest, nearestCorrelation, nearestValueCorrelation } from "../lib/correlation.ts";
import { LognormalSum } from "../lib/sum.ts";
import { libraryModel } from "../state/model.ts";
import { SCALES, sigmasOf } from "../state/problem/correlations.ts";
import { deriveModel } from "../state/problem/derive.ts";
import { ImpossibleCorrelations, modelFault, TermFault } from "../state/problem/faults.ts";
import type { Problem, TermList } from "../state/problem/problem.ts";

export type Verdict =
  { mean: number; sd: number } | { fault: string; row?: number; isRepairable: boolean };

/** The mean and sd of the sum that a draft describes, or what stands in its way. */
export function judge(draft: Problem): Verdict {
  try {
    const sum = new LognormalSum(libraryModel(deriveModel(draft)));
    sum.free();
    return { mean: sum.mean, sd: Math.sqrt(sum.variance) };
  } catch (error) {
    const fault = modelFault(draft, error);
    return {
      fault: fault.message,
      row: fault instanceof TermFault ? fault.index : undefined,
      isRepairable: fault instanceof ImpossibleCorrelations,
    };
  }
}

/**
 * The nearest valid matrix, on the scale of the stated one. Nearness is always measured between
 * the correlations of the logarithms.
 */
export function repair(draft: TermList): Nearest {
  if (draft.dependence?.kind !== "matrix") throw new Error("the sum has no matrix");
  const { matrix, of = "logs" } = draft.dependence;
  const sigma = sigmasOf(draft);
  if (of === "values") return nearestValueCorrelation(matrix, sigma);
  const { toLogs, fromLogs } = SCALES[of];
  const nearest = nearestCorrelation(toLogs(matrix, sigma));
  const values = fromLogs(nearest.values, sigma);
  const changes = nearest.changes.map(({ row, column }) => ({
    row,
    column,
    from: matrix[row][column],
    to: values[row][column],
  }));
  return { values, changes };
}
