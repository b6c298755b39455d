// The single lognormals that people put in place of the sum, shown beside the exact answer.

import type { Context } from "../../compute/context.ts";
import type { InputError } from "../../lib/runtime/errors.ts";
import { LognormalSum } from "../../lib/sum.ts";
import { Term } from "../../lib/term.ts";
import type { Model } from "../../state/model.ts";
import { messageOf } from "../../state/text.ts";
import type { Asked } from "./asked.ts";

const FITS = ["fenton-wilkinson", "schwartz-yeh", "mgf-matching"] as const;

export type Fit = (typeof FITS)[number];

/** A fitted lognormal as a sum of one term, so that it answers the same questions. */
function oneLognormal(sum: LognormalSum, { shift = 0 }: Model, method: Fit): LognormalSum {
  const fitOf = (method: Fit) => {
    const fit = sum.approximate({ method });
    fit.free();
    const { mu = 0, sigma = 0 } = fit.parameters;
    return { mu, sigma };
  };
  const term = { n: 1, ...fitOf(method) };
  // The fit to a counted sum is to the cases in which some term occurs.
  if (sum.atom) {
    const count = { family: "binomial", trials: 1, p: sum.sf(sum.atom.at).value } as const;
    return new LognormalSum({ ...term, count, shift });
  }
  // Terms with σ = 0 are set aside before a fit, like the shift.
  const constant = sum.mean - new Term(fitOf("fenton-wilkinson")).mean;
  const isOnlyShift = Math.abs(constant - shift) < 1e-12 * Math.abs(sum.mean - shift);
  return new LognormalSum({ ...term, shift: isOnlyShift ? shift : constant });
}

export interface Unfitted {
  fit: Fit;
  reason: string;
}

/** Of the fits that are asked for, those that apply, and why the others do not. */
export function fitsOf(context: Context, { fenton, moreFits }: Asked) {
  const wanted = FITS.filter((fit) => (fit === "fenton-wilkinson" ? fenton : moreFits));
  const tried = wanted.map((fit) =>
    context.memo(`one lognormal by ${fit}`, null, () => {
      try {
        return { fit, sum: oneLognormal(context.sum, context.model, fit) };
      } catch (error) {
        return { fit, reason: (error as InputError).detail ?? messageOf(error) };
      }
    }),
  );
  return {
    fitted: tried.flatMap(({ fit, sum }) => (sum ? [{ fit, sum }] : [])),
    unfitted: tried.flatMap(({ fit, reason }): Unfitted[] => (reason ? [{ fit, reason }] : [])),
  };
}
