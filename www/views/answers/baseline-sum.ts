// The baseline's distribution, which the worker keeps while the present sum changes.

import { type Context, watchedSum } from "../../compute/context.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { withProblem } from "../../state/problem/current.ts";
import { baseline } from "../../state/slices/baseline.ts";
import type { State } from "../../state/state.ts";
import { messageOf } from "../../state/text.ts";
import { type Landmarks, landmarksOf } from "./curves.ts";

export interface Baseline {
  name: string;
  /** The page's state, with the baseline in place of its problem. */
  state: State;
  sum: LognormalSum;
  landmarks: Landmarks;
  /** Changes with the sum, for the keys of what is computed from it. */
  serial: number;
}

let kept: (Pick<Baseline, "sum" | "landmarks" | "serial"> & { key: string }) | undefined;

/** The baseline if one is kept, or else why it cannot be computed. */
export function baselineOf(state: State, context: Context): { before?: Baseline; fault?: string } {
  const { name, problem } = baseline.get(state);
  if (!problem) return {};
  try {
    const earlier = withProblem(state, problem);
    const options = context.quick ? { tolerance: context.sum.tolerance } : {};
    const key = JSON.stringify([problem, options]);
    if (kept?.key !== key) {
      kept?.sum.free();
      const sum = watchedSum(earlier.model, options);
      kept = { key, sum, landmarks: landmarksOf(sum), serial: (kept?.serial ?? 0) + 1 };
    }
    return { before: { ...kept, name, state: earlier } };
  } catch (error) {
    return { fault: `The baseline cannot be computed: ${messageOf(error)}` };
  }
}
