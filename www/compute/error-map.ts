// The Laguerre expansion's error over the body of the sum, for every order and a ladder of tilts.

import type { LaguerreMethod } from "../lib/method.ts";
import type { LognormalSum } from "../lib/sum.ts";
import { convergence } from "../lib/unstable/expansions.ts";
import type { Settings } from "../state/settings.ts";
import type { State } from "../state/state.ts";
import type { Context, Steps } from "./context.ts";
import { fitted } from "./curves.ts";

interface Row {
  theta: number;
  /** The paper's rule gives each tilt one reference for all orders. */
  reference: Settings["laguerreReference"];
  /** By order. Empty if this tilt cannot be computed: the sliders reach it, and a note says why. */
  errors: Float64Array;
}

export interface ErrorMap {
  highest: number;
  /** Empty if the expansion does not apply. */
  rows: Row[];
}

/** The tilts, in octaves from the paper's. */
const OCTAVES = { from: -3, to: 2.5, quickStep: 0.5, fineStep: 0.25 };

/**
 * The ladder ends at a tilt whose least error is this many times the best. A stronger one would
 * show nothing new, and would have to wait for the sum's far left tail.
 */
const PAST_THE_BEST = 10;

/** `method` gives the kind of coefficients. Progress runs from `done` to 1. */
export function* errorMap(
  sum: LognormalSum,
  state: State,
  context: Context,
  method: LaguerreMethod & { order: number },
  done: number,
): Steps<ErrorMap> {
  const free = { ...method, theta: undefined, reference: undefined, automatic: "paper" } as const;
  const known = context.memo("map.rows", free, () => new Map<number, Row>());
  const centre = context.memo("map.theta", null, () => {
    const plain = { method: "laguerre", order: 0, automatic: "paper" } as const;
    return fitted(sum, state, plain, () => {}).parameters?.theta;
  });
  const rows: Row[] = [];
  let best = Infinity;
  const step = context.quick ? OCTAVES.quickStep : OCTAVES.fineStep;
  const count = centre === undefined ? 0 : (OCTAVES.to - OCTAVES.from) / step + 1;
  while (centre !== undefined && rows.length < count) {
    const theta = Number((centre * 2 ** (OCTAVES.from + rows.length * step)).toPrecision(3));
    let row = known.get(theta);
    if (!row) {
      yield done + ((1 - done) * rows.length) / count;
      const tilted = { ...free, theta };
      const { errors = new Float64Array(), parameters } = fitted<Row>(
        sum,
        state,
        tilted,
        (_, result) => {
          result.errors = convergence(sum, tilted, "body").errors;
        },
      );
      row = { theta, errors, reference: (parameters?.reference as Row["reference"]) ?? null };
      known.set(theta, row);
    }
    rows.push(row);
    const least = Math.min(...row.errors);
    best = Math.min(best, least);
    if (theta > centre && least > PAST_THE_BEST * best) break;
  }
  return { highest: method.order, rows };
}
