// What the picture says of the term on show.

import { formatMiss } from "../../../figure/series.ts";
import type { ExpansionParts } from "../../../lib/unstable/expansions.ts";
import { formatNumber } from "../../../state/text.ts";
import { gapArea, indexed, type Term, termOf } from "./term.ts";

/** A gap below this share of the area is the rounding of the exact density. */
const NO_GAP = 1e-9;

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
  const [from, to] = [formatMiss(before), formatMiss(after)];
  if (term.degree === 0)
    return `At K = 0 the expansion is the reference alone. The shaded gap is ${to} of the area. Raise K to correct it.`;
  const name = `Correction ${term.degree}`;
  const next = parts.coefficients[term.degree + 1] ?? 0;
  const onwards = Math.abs(next) > Math.abs(term.best) ? " The next one is larger: raise K." : "";
  if (from === to)
    return `${name} adds next to nothing: the shaded gap stays at ${to} of the area.${onwards}`;
  const verb = after < before ? "shrinks" : "widens";
  return `${name} ${verb} the shaded gap from ${from} to ${to} of the area.${onwards}`;
}
