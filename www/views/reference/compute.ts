import type { Context } from "../../compute/context.ts";
import { crowdedGrid, requireRandom } from "../../compute/curves.ts";
import { densitySum } from "../../compute/plotting-sum.ts";
import type { Range } from "../../compute/protocol.ts";
import { LognormalSum } from "../../lib/sum.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { heyde, type Incompleteness, incompleteness } from "../../lib/unstable/expansions.ts";
import { reference } from "../../state/slices/reference.ts";
import type { State } from "../../state/state.ts";

export interface Demonstration extends Incompleteness {
  /** The order that was reached, which is lower than the one asked for if a note says so. */
  order: number;
  lognormal: { mu: number; sigma: number };
  range: Range;
  x: Float64Array;
  target: Float64Array;
  reference: Float64Array;
  expansion: Float64Array;
  heyde: {
    x: Float64Array;
    plain: Float64Array;
    rippled: Float64Array;
    plainMoments: Float64Array;
    rippledMoments: Float64Array;
  };
  notes: string[];
}

/** Parseval's sum is plotted at least this far, to show that it has levelled off. */
const LEAST_PLOTTED = 12;

/** From the start of the support to past the bulk: a wide law's long tail would hide its peak. */
function bulkOf(sum: LognormalSum): Range {
  const [start, low, quartile, high] = sum.quantile([0, 1e-5, 0.75, 1 - 1e-4]).value;
  const end = Math.min(high, start + 1.5 * (quartile - start));
  return [low - start > 0.5 * (end - start) ? low : start, end];
}

export default function compute(state: State, context: Context): Demonstration {
  const { order, target, mu, sigma, lognormal, epsilon } = reference.get(state);
  const single = (name: string, law: { mu: number; sigma: number }) =>
    context.memo(name, law, () => new LognormalSum({ n: 1, ...law }));
  const sum = target === "sum" ? densitySum(context) : single("reference.target", { mu, sigma });
  requireRandom(sum);
  const method = {
    method: "lognormal-expansion",
    order,
    reference: lognormal ?? undefined,
  } as const;
  const range = bulkOf(sum);
  const x = crowdedGrid(context.window("reference") ?? range, 400);
  const pdfAt = (order: number) => {
    const fit = sum.approximate({ ...method, order });
    const { values, reason } = curve(fit, "pdf", x);
    fit.free();
    return { fit, values, reason };
  };
  const { fit, values, reason } = pdfAt(order);
  const chosen = fit.parameters.reference as Demonstration["lognormal"];
  const ripples = crowdedGrid(bulkOf(single("reference.lognormal", chosen)), 1500);
  const [plain, rippled] = [0, epsilon].map((size) => heyde(chosen, size, ripples));
  const own = incompleteness(sum, method);
  return {
    ...own,
    captured:
      order < LEAST_PLOTTED
        ? incompleteness(sum, { ...method, order: LEAST_PLOTTED }).captured
        : own.captured,
    order: fit.parameters.order ?? order,
    lognormal: chosen,
    range,
    x,
    target: sum.pdf(x).value,
    reference: pdfAt(0).values,
    expansion: values,
    heyde: {
      x: ripples,
      plain: plain.pdf,
      rippled: rippled.pdf,
      plainMoments: plain.moments,
      rippledMoments: rippled.moments,
    },
    // The whole view is about incompleteness, so that warning would only repeat it.
    notes: [
      ...fit.warnings.filter((text) => !text.includes("not complete")),
      ...(reason ? [reason] : []),
      ...(own.fittedMoments.some(Number.isNaN)
        ? ["It swings too widely for its moments to be integrated."]
        : []),
    ],
  };
}
