import type { Context, Steps } from "../../../compute/context.ts";
import { type Fitted, fitted, requireRandom, spreadOf } from "../../../compute/curves.ts";
import { type ErrorMap, errorMap } from "../../../compute/error-map.ts";
import { densitySum } from "../../../compute/plotting-sum.ts";
import type { ExpansionMethod } from "../../../lib/method.ts";
import { convergence as byOrder, type Convergence } from "../../../lib/unstable/expansions.ts";
import {
  EXPANSIONS,
  FAMILIES,
  type Family,
  laguerreMethod,
  sameSeries,
} from "../../../state/methods.ts";
import { type Settings, settings } from "../../../state/settings.ts";
import { convergence } from "../../../state/slices/convergence.ts";
import type { State } from "../../../state/state.ts";

export type Source = Settings["coefficients"];

/** One expansion with one kind of coefficients. */
type Trace = Fitted<Convergence>;

export interface Study {
  highest: number;
  samples: number;
  traces: Record<Family, Record<Source, Trace>>;
  map: ErrorMap;
  spread: number;
}

/** The series that the fit of `method` belongs to, at every order up to `highest`. */
function trace(state: State, context: Context, method: ExpansionMethod, highest: number): Trace {
  const sum = densitySum(context);
  return fitted<Convergence>(
    sum,
    state,
    method,
    (fit, result) => {
      const series = sameSeries(method, fit, highest);
      const name = `convergence.${method.method}.${"samples" in method}`;
      Object.assign(
        result,
        context.memo(name, series, () => byOrder(sum, series)),
      );
      if (result.errors?.every((error) => error === Infinity))
        result.notes.push("Its L² error is infinite at every order: it is too steep next to 0");
    },
    ["explodes"],
  );
}

export function* studyErrors(state: State, context: Context): Steps<Study> {
  const sum = densitySum(context);
  const { samples } = context;
  requireRandom(sum);
  const current = settings.get(state);
  const highest = Math.max(
    convergence.get(state).highest,
    current.hermiteOrder,
    current.laguerreOrder,
  );
  const studied: Settings = {
    ...current,
    // The moments are not a simulation, so they cannot stand for one here.
    laguerreRoute: current.laguerreRoute === "moments" ? "monte-carlo" : current.laguerreRoute,
    nonNegative: false,
  };
  const traces = { hermite: {}, laguerre: {} } as Study["traces"];
  for (const family of FAMILIES) {
    for (const coefficients of ["exact", "simulated"] as const) {
      const method = EXPANSIONS[family]({ ...studied, coefficients }, samples);
      traces[family][coefficients] = trace(state, context, method, highest);
      yield family === "hermite" ? 0.15 : 0.3;
    }
  }
  const map = yield* errorMap(sum, state, context, laguerreMethod(studied, samples), highest, 0.3);
  return { highest, samples, traces, map, spread: spreadOf(sum, state) };
}
