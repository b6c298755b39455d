import type { Context, Steps } from "../../compute/context.ts";
import { type Fitted, fitted, requireRandom, spreadOf } from "../../compute/curves.ts";
import { densitySum } from "../../compute/plotting-sum.ts";
import { samplingNotes } from "../../compute/samples.ts";
import type { ExpansionMethod } from "../../lib/method.ts";
import { convergence as byOrder, type Convergence } from "../../lib/unstable/expansions.ts";
import { hermiteMethod, laguerreMethod } from "../../state/methods.ts";
import { type Settings, settings } from "../../state/settings.ts";
import { convergence } from "../../state/slices/convergence.ts";
import type { State } from "../../state/state.ts";

export type Family = "hermite" | "laguerre";
export type Source = Settings["coefficients"];

/** One expansion with one kind of coefficients. */
type Trace = Fitted<Convergence>;

/** The Laguerre expansion's errors: a row of orders for each tilt. */
export interface ErrorMap {
  thetas: number[];
  errors: Float64Array;
}

export interface Study {
  highest: number;
  samples: number;
  traces: Record<Family, Record<Source, Trace>>;
  map: ErrorMap;
  spread: number;
}

const METHODS = { hermite: hermiteMethod, laguerre: laguerreMethod };

/** The map's tilts, in octaves from the automatic one. */
const OCTAVES = { from: -3, to: 2.5, quickStep: 0.5, fineStep: 0.25 };

function trace(state: State, context: Context, method: ExpansionMethod): Trace {
  const sum = densitySum(context);
  return fitted<Convergence>(sum, state, method, (_, result) => {
    Object.assign(result, byOrder(sum, method));
    if (result.errors?.every((error) => error === Infinity))
      result.notes.push("Its L² error is infinite at every order: it is too steep next to 0");
  });
}

function* errorMap(
  state: State,
  context: Context,
  method: ExpansionMethod,
  highest: number,
): Steps<ErrorMap> {
  const sum = densitySum(context);
  const free = { ...method, theta: undefined, reference: undefined };
  const rows = context.memo("convergence.map", free, () => new Map<number, Float64Array>());
  const automatic = context.memo("convergence.theta", null, () =>
    trace(state, context, { method: "laguerre", order: 0 }),
  );
  const centre = automatic.parameters?.theta;
  if (centre === undefined) throw new Error(automatic.notes[0]);
  const step = context.quick ? OCTAVES.quickStep : OCTAVES.fineStep;
  const thetas = Array.from({ length: (OCTAVES.to - OCTAVES.from) / step + 1 }, (_, row) =>
    Number((centre * 2 ** (OCTAVES.from + row * step)).toPrecision(3)),
  );
  const errors = new Float64Array(thetas.length * (highest + 1)).fill(Number.NaN);
  for (const [row, theta] of thetas.entries()) {
    if (!rows.has(theta)) {
      yield 0.3 + (0.7 * row) / thetas.length;
      try {
        // Refuses a sum that is too long to simulate.
        samplingNotes(state, free as ExpansionMethod);
        rows.set(theta, byOrder(sum, { ...free, theta } as ExpansionMethod).errors);
      } catch {
        // The row stays blank; the sliders reach that tilt, and a note then gives the reason.
        rows.set(theta, new Float64Array());
      }
    }
    errors.set(rows.get(theta) ?? [], row * (highest + 1));
  }
  return { thetas, errors };
}

export default function* compute(state: State, context: Context): Steps<Study> {
  const sum = densitySum(context);
  const { samples } = context;
  requireRandom(sum);
  const current = settings.get(state);
  const highest = Math.max(
    convergence.get(state).highest,
    current.hermiteOrder,
    current.laguerreOrder,
  );
  // The moments are not a simulation, so they cannot stand for one here.
  const laguerreRoute = current.laguerreRoute === "moments" ? "monte-carlo" : current.laguerreRoute;
  const methodOf = (family: Family, coefficients: Source): ExpansionMethod => ({
    ...METHODS[family]({ ...current, coefficients, laguerreRoute, nonNegative: false }, samples),
    order: highest,
  });
  const traces = { hermite: {}, laguerre: {} } as Study["traces"];
  for (const family of ["hermite", "laguerre"] as const) {
    for (const source of ["exact", "simulated"] as const) {
      const method = methodOf(family, source);
      traces[family][source] = context.memo(`convergence.${family}.${source}`, method, () =>
        trace(state, context, method),
      );
      yield family === "hermite" ? 0.15 : 0.3;
    }
  }
  const map = yield* errorMap(state, context, methodOf("laguerre", current.coefficients), highest);
  return { highest, samples, traces, map, spread: spreadOf(sum, state) };
}
