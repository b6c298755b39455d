import { type Context, grid } from "../../compute/context.ts";
import {
  crowdedGrid,
  type Fitted,
  fitted,
  largest,
  logGrid,
  type Miss,
  requireRandom,
  stretchOf,
  widestMiss,
} from "../../compute/curves.ts";
import { densitySum } from "../../compute/plotting-sum.ts";
import type { Range } from "../../compute/protocol.ts";
import { bulkOf, levelsOf } from "../../compute/span.ts";
import { LognormalSum } from "../../lib/sum.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import {
  convergence,
  heyde,
  type Incompleteness,
  incompleteness,
} from "../../lib/unstable/expansions.ts";
import { plottedDensity } from "../../lib/unstable/sum.ts";
import { isPlainSum } from "../../state/model.ts";
import { reference } from "../../state/slices/reference.ts";
import type { State } from "../../state/state.ts";

type Lognormal = { mu: number; sigma: number };

/** Both start from the same lognormal: one has polynomials in x, and the other in log x. */
export type Family = "lognormal-expansion" | "hermite";

interface Curves {
  pdf: Float64Array;
  /** Over the whole range, whatever part of it is on show. */
  miss: Miss;
  /** The same series, stopped at some lower orders. */
  earlier: Float64Array[];
  /** The L² error at each order, up to the last that is plotted. */
  errors: Float64Array;
}

export type Expansion = Fitted<Curves>;

/** Why the expansion in x stops short of its target. */
export interface Evidence extends Incompleteness {
  lognormal: Lognormal;
  /** The order that was reached, which is lower than the one asked for if a note says so. */
  order: number;
  heyde: {
    x: Float64Array;
    plain: Float64Array;
    rippled: Float64Array;
    plainMoments: Float64Array;
    rippledMoments: Float64Array;
  };
}

export interface Demonstration {
  order: number;
  range: Range;
  x: Float64Array;
  stretch?: Float64Array;
  target: Float64Array;
  /** The target's greatest density in the whole range. */
  peak: number;
  atom: LognormalSum["atom"];
  /** Missing, like the evidence, if the target cannot be expanded. */
  reference?: Float64Array;
  expansions: Record<Family, Expansion>;
  evidence?: Evidence;
}

const POINTS = 400;
/** Plots against the order reach at least this far, to show what levels off. */
const LEAST_PLOTTED = 20;
/** The orders that stay on the plots as faint lines, once K has passed them. */
const EARLIER = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32];

/** From the start of the support to past the bulk: a wide law's long tail would hide its peak. */
function bodyOf(sum: LognormalSum): Range {
  const [start, low, median, high] = sum.quantile([0, 1e-5, 0.5, 1 - 1e-4]).value;
  const end = Math.min(high, start + 2.2 * (median - start));
  return [low - start > 0.5 * (end - start) ? low : start, end];
}

const single = (context: Context, name: string, law: Lognormal) =>
  context.memo(name, law, () => new LognormalSum({ n: 1, ...law }));

function evidenceFor(
  sum: LognormalSum,
  state: State,
  context: Context,
  { order = 0, reference: chosen }: NonNullable<Expansion["parameters"]>,
): Evidence {
  const lognormal = chosen as Lognormal;
  const method = { method: "lognormal-expansion", order, reference: lognormal } as const;
  const x = crowdedGrid(bodyOf(single(context, "reference.lognormal", lognormal)), 1500);
  const { epsilon } = reference.get(state);
  const [plain, rippled] = [0, epsilon].map((size) => heyde(lognormal, size, x));
  const own = incompleteness(sum, method);
  const { captured } =
    order < LEAST_PLOTTED ? incompleteness(sum, { ...method, order: LEAST_PLOTTED }) : own;
  return {
    ...own,
    captured,
    order,
    lognormal,
    heyde: {
      x,
      plain: plain.pdf,
      rippled: rippled.pdf,
      plainMoments: plain.moments,
      rippledMoments: rippled.moments,
    },
  };
}

export default function compute(state: State, context: Context): Demonstration {
  const { order, target, mu, sigma, lognormal } = reference.get(state);
  const sum =
    target === "sum" ? densitySum(context) : single(context, "reference.target", { mu, sigma });
  requireRandom(sum);
  const { model } = state;
  const levels = levelsOf(sum, state);
  const isPlain = target !== "sum" || isPlainSum(model);
  const range = levels ?? (isPlain ? bodyOf(sum) : bulkOf(sum, model.shift ?? 0));
  const window = context.window("reference") ?? range;
  const targetAcross = (ends: Range) => {
    const spaced = levels && ends[0] > 0 ? logGrid : isPlain ? crowdedGrid : grid;
    const x = spaced(ends, POINTS);
    return { x, stretch: stretchOf(x, state), target: plottedDensity(sum, x).value };
  };
  const whole = targetAcross(range);
  const shown = window === range ? whole : targetAcross(window);
  const { x } = shown;
  const drawn = context.memo(
    "reference.curves",
    [target, mu, sigma, lognormal, window, levels],
    () => new Map<string, Float64Array>(),
  );
  const pdfAt = (method: Family, start: Partial<Lognormal> | undefined, order: number) => {
    const key = `${method} ${order}`;
    if (!drawn.has(key)) {
      const fit = sum.approximate({ method, order, reference: start });
      drawn.set(key, curve(fit, "pdf", x).values);
      fit.free();
    }
    return drawn.get(key) as Float64Array;
  };
  const expand = (method: Family, given: Partial<Lognormal> | undefined): Expansion =>
    fitted<Curves>(
      sum,
      state,
      { method, order, reference: given, ...(method === "hermite" && { automatic: "paper" }) },
      (fit, result) => {
        const start = fit.parameters.reference;
        const { values, reason } = curve(fit, "pdf", x);
        result.pdf = values;
        const overWhole = shown === whole ? values : curve(fit, "pdf", whole.x).values;
        result.miss = widestMiss(overWhole, whole.target, whole.stretch);
        if (reason) result.notes.push(reason);
        result.earlier = EARLIER.filter((k) => k < order).map((k) => pdfAt(method, start, k));
        const longest = { method, order: Math.max(order, LEAST_PLOTTED), reference: start };
        result.errors = convergence(sum, longest).errors;
      },
      ["incomplete", "explodes"],
    );
  const inX = expand("lognormal-expansion", lognormal ?? undefined);
  const { parameters } = inX;
  return {
    order,
    range,
    ...shown,
    peak: largest(whole.target),
    atom: sum.atom,
    reference: parameters && pdfAt("lognormal-expansion", parameters.reference, 0),
    expansions: { "lognormal-expansion": inX, hermite: expand("hermite", parameters?.reference) },
    evidence: parameters && evidenceFor(sum, state, context, parameters),
  };
}
