// The numbers of the view's tables. A row that cannot be computed says why.

import type { Context, Steps } from "../../../compute/context.ts";
import type { Simulated } from "../../../lib/importance.ts";
import type { LaplaceOptions } from "../../../lib/laplace.ts";
import type { LognormalSum } from "../../../lib/sum.ts";
import { TiltedLognormal } from "../../../lib/tilted.ts";
import { termCount } from "../../../state/model.ts";
import { MIN_SAMPLES, settings } from "../../../state/settings.ts";
import { tilting } from "../../../state/slices/tilting.ts";
import type { State } from "../../../state/state.ts";
import { messageOf } from "../../../state/text.ts";
import { forEach, type Term } from "./term.ts";

export const POWERS = {
  power: "Power of an average",
  "bias-corrected": "Less its bias",
  product: "Average of products",
  "control-variate": "With a control variate",
} as const;

/** ln L_k(θ) of the whole sum, by one method. */
export interface Transform {
  label: string;
  /** An approximation is shown as it is, with no error. */
  log?: Simulated;
  note?: string;
}

export interface MeanRow {
  mean: number;
  theta: number;
  approximateTheta: number;
  approximateMean: number;
  /** Logarithms of L(θ̃)ⁿ. */
  powers?: {
    closedForm: number;
    exact: number;
    simulated: Record<keyof typeof POWERS, Simulated | null>;
  };
}

export interface MeanRows {
  rows: MeanRow[];
  samples: number;
  note?: string;
}

/** The terms drawn for one row of powers. */
const WORK = { quick: 3e4, fine: 1e7 };
/** Enough to show the correction, and quick enough to draw again at every θ. */
const MOST_SAMPLES = 10_000;
/** The corrections to Laplace's approximation follow a drag only up to this many terms. */
export const MOST_TERMS = { quadrature: 4, simulation: 30 };

export function sumTransforms(sum: LognormalSum, state: State, samples: number): Transform[] {
  const { theta, power } = tilting.get(state);
  const n = termCount(state.model);
  // Laplace's method needs normal logarithms.
  const upTo = (most: number) => n <= most && !state.model.copula;
  const methods: [string, LaplaceOptions, boolean][] = [
    ["Exact", { method: "exact" }, true],
    ["Laplace’s approximation", { method: "approximation" }, upTo(MOST_TERMS.simulation)],
    [
      "Corrected by quadrature",
      { method: "gauss-hermite", nodes: 12 },
      upTo(MOST_TERMS.quadrature),
    ],
    [
      "Corrected by simulation",
      {
        method: "monte-carlo",
        samples: Math.min(samples, MOST_SAMPLES),
        seed: settings.get(state).seed,
      },
      upTo(MOST_TERMS.simulation),
    ],
  ];
  return methods
    .filter(([, , isOffered]) => isOffered)
    .map(([label, options]) => {
      try {
        const { value, error } = sum.logLaplace(theta, { ...options, power });
        const isBounded = options.method === "exact" || options.method === "monte-carlo";
        return { label, log: { value, error: isBounded ? error : 0 } };
      } catch (error) {
        return { label, note: messageOf(error) };
      }
    });
}

export function* meanRows(state: State, context: Context, term: Term): Steps<MeanRows> {
  const { means, table } = tilting.get(state);
  const { samples: asked, seed } = settings.get(state);
  const n = termCount(state.model);
  const affordable = Math.floor((context.quick ? WORK.quick : WORK.fine) / n);
  const samples = Math.max(MIN_SAMPLES, Math.min(asked, affordable));
  const inputs = [term, means, table, samples, seed, context.quick];
  const result = context.memo<MeanRows & { done: number }>("tilting.rows", inputs, () => ({
    rows: [],
    samples,
    done: 0,
  }));
  const attempt = <T>(make: () => T): T | null => {
    try {
      return make();
    } catch (error) {
      result.note ??= messageOf(error);
      return null;
    }
  };
  const powersAt = (start: TiltedLognormal, rowSeed: number): MeanRow["powers"] => ({
    closedForm: n * start.logLaplace(0, { approximation: "own-peak" }),
    exact: n * start.logLaplace(),
    simulated: forEach(POWERS, (estimator) =>
      estimator === "product" && affordable < samples
        ? null
        : attempt(() => start.simulateLogLaplace(n, { estimator, samples, seed: rowSeed })),
    ),
  });
  for (; result.done < means.length; result.done++) {
    yield 0.2 + (0.8 * result.done) / means.length;
    const mean = means[result.done];
    attempt(() => {
      const start = new TiltedLognormal({ ...term, approximateMean: mean });
      result.rows.push({
        mean,
        theta: new TiltedLognormal({ ...term, mean }).theta,
        approximateTheta: start.theta,
        approximateMean: start.mean,
        powers: table === "powers" ? powersAt(start, seed + result.done) : undefined,
      });
    });
  }
  return result;
}
