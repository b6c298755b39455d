// What the picture says of the term on show.

import { largest } from "../../../compute/curves.ts";
import { formatMiss } from "../../../figure/series.ts";
import type { ExpansionParts } from "../../../lib/unstable/expansions.ts";
import { formatNumber } from "../../../state/text.ts";
import { gapArea, indexed, type Term, termOf } from "./term.ts";

/** A gap below this share of the area is the rounding of the exact density. */
const NO_GAP = 1e-9;

/** A gap below this share of the area is too thin to see between two densities. */
const THIN_GAP = 1e-4;

const formatGap = (share: number) =>
  share < THIN_GAP ? formatNumber(share, 2) : formatMiss(share);

/** Points to a later correction that outweighs this one, as where the reference has the right mean. */
function lookAhead({ degree, best }: Term, { coefficients }: ExpansionParts): string {
  const later = coefficients.subarray(degree + 1).map(Math.abs);
  const most = largest(later);
  if (!(most > Math.abs(best))) return "";
  return ` Correction ${degree + 1 + later.indexOf(most)} is larger: raise K.`;
}

function describeMoved(term: Term, parts: ExpansionParts): string {
  const { degree, best, coefficient } = term;
  const growth = formatNumber((coefficient - best) ** 2, 2);
  const looksBetter = gapArea(term.after, parts) < gapArea(termOf(parts, degree).after, parts);
  const verdict = looksBetter
    ? "The gap shrinks, but the tails get worse."
    : "Any value but the true one fits worse.";
  return `Moving ${indexed("a", degree)} adds ${growth} to the weighted squared error. ${verdict}`;
}

export function describeTerm(term: Term, parts: ExpansionParts): string {
  if (term.coefficient !== term.best) return describeMoved(term, parts);
  if (gapArea(parts.reference, parts) < NO_GAP)
    return "Here the reference is exact by itself, so every correction is zero.";
  const [before, after] = [gapArea(term.before, parts), gapArea(term.after, parts)];
  const [from, to] = [formatGap(before), formatGap(after)];
  if (term.degree === 0)
    return `At K = 0 the expansion is the reference alone. The shaded gap is ${to} of the area. Raise K to correct it.`;
  const name = `Correction ${term.degree}`;
  if (before < NO_GAP) return `${name} has nothing left to correct: what is missing is rounding.`;
  const onwards = lookAhead(term, parts);
  const gap = after < THIN_GAP ? "gap, which is too thin to see," : "shaded gap";
  if (from === to) return `${name} leaves the ${gap} at ${to} of the area.${onwards}`;
  const verb = after < before ? "shrinks" : "widens";
  return `${name} ${verb} the ${gap} from ${from} to ${to} of the area.${onwards}`;
}
