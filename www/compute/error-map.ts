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
  /** The reference to pin when a cell of this row is picked. `null` if the automatic choice gives it. */
  reference: Settings["laguerreReference"];
  /** By order. Empty if this tilt cannot be computed: the sliders reach it, and a note says why. */
  errors: Float64Array;
}

export interface ErrorMap {
  highest: number;
  /** Empty if the expansion does not apply. */
  rows: Row[];
  /** The order and tilt of the fit on show. */
  here: { order?: number; theta?: number };
}

/** The tilts, in octaves from the automatic one. */
const OCTAVES = { from: -3, to: 2.5, quickStep: 1, fineStep: 0.25 };

/**
 * The ladder ends at a tilt whose least error is this many times the best. A stronger one would
 * show nothing new, and would have to wait for the sum's far left tail.
 */
const PAST_THE_BEST = 10;

function rowOf(sum: LognormalSum, state: State, method: LaguerreMethod, theta: number): Row {
  const tilted = { ...method, theta };
  const { errors = new Float64Array(), parameters } = fitted<Row>(
    sum,
    state,
    tilted,
    (_, result) => {
      result.errors = convergence(sum, tilted, "body").errors;
    },
  );
  return { theta, errors, reference: (parameters?.reference as Row["reference"]) ?? null };
}

/** The rows, with `own` in place of the one whose tilt is nearest, if it lies within a step of that. */
function withOwnRow(rows: Row[], own: Row, step: number): Row[] {
  const isNear = ({ theta }: Row) => Math.abs(Math.log2(theta / own.theta)) <= 0.51 * step;
  const nearest = rows.findIndex(isNear);
  return nearest < 0 ? rows : rows.with(nearest, own);
}

/**
 * The map around the fit on show, which is that of `shown`. Each cell is the error of the fit that
 * picking it gives. Progress runs from `done` to 1.
 */
export function* errorMap(
  sum: LognormalSum,
  state: State,
  context: Context,
  shown: LaguerreMethod,
  highest: number,
  done: number,
): Steps<ErrorMap> {
  const parametersOf = (method: LaguerreMethod) => fitted(sum, state, method, () => {}).parameters;
  // A row is one series, so a rule that tunes each order anew cannot make one.
  const isRetuned = shown.automatic === "best";
  const automatic = isRetuned ? "paper" : shown.automatic;
  const free = { ...shown, order: highest, theta: undefined, reference: undefined, automatic };
  const known = context.memo("map.rows", free, () => new Map<number, Row>());
  const centre = context.memo(
    "map.theta",
    automatic,
    () => parametersOf({ method: "laguerre", order: 0, automatic })?.theta,
  );
  const rows: Row[] = [];
  let best = Infinity;
  const step = context.quick ? OCTAVES.quickStep : OCTAVES.fineStep;
  const count = Math.floor((OCTAVES.to - OCTAVES.from) / step) + 1;
  while (centre !== undefined && rows.length < count) {
    const theta = Number((centre * 2 ** (OCTAVES.from + rows.length * step)).toPrecision(3));
    let row = known.get(theta);
    if (!row) {
      yield done + ((1 - done) * rows.length) / count;
      row = rowOf(sum, state, free, theta);
      known.set(theta, row);
    }
    rows.push(isRetuned ? row : { ...row, reference: null });
    const least = Math.min(...row.errors);
    best = Math.min(best, least);
    if (theta > centre && least > PAST_THE_BEST * best) break;
  }
  const { order, theta, reference } = parametersOf(shown) ?? {};
  const here = { order, theta };
  const isOnLadder = !isRetuned && !shown.reference;
  if (isOnLadder || theta === undefined) return { highest, rows, here };
  // The fit on show has a reference of its own, so it gets a row of its own.
  const own = rowOf(sum, state, { ...free, reference }, theta);
  return { highest, rows: withOwnRow(rows, own, step), here };
}
