// Draws of the sum, counted into a histogram a few at a time.

import { atomsOf } from "../../compute/atoms.ts";
import type { Context } from "../../compute/context.ts";
import { binOf } from "../../compute/curves.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { termDraws } from "../../lib/unstable/sum.ts";
import { MAX_LISTED_TERMS, termCount } from "../../state/model.ts";

export interface Draw {
  sum: number;
  /** Empty for a sum that is too long to show term by term. */
  terms: Float64Array;
  /** The bin that it falls into, or -1. */
  bin: number;
}

/** The histogram's counts after `total` draws. */
export interface Tally {
  total: number;
  counts: Uint32Array;
}

export interface Draws {
  edges: Float64Array;
  /** The draws that are shown one by one. */
  first: Draw[];
  /** One before each of the first draws, and then ever further apart. */
  tallies: Tally[];
}

export const BINS = 48;
/** The draws are checked against only this many of the heaviest atoms. */
const MOST_ATOMS = 200;
const SHOWN_SINGLY = 7;
/** From one tally to the next, the number of draws grows by this factor. */
const GROWTH = 1.07;

export function drawsOf(
  sum: LognormalSum,
  { model, samples }: Context,
  edges: Float64Array,
  seed: number,
): Draws {
  const n = termCount(model);
  const values = sum.draws(Math.max(samples, SHOWN_SINGLY), { seed });
  // A value with a probability of its own has a stem, and is no part of the density.
  const atoms = (atomsOf(sum) ?? []).slice(0, MOST_ATOMS);
  const isAtom = (value: number) =>
    atoms.some(({ at }) => Math.abs(value - at) <= 1e-12 * Math.abs(at));
  const binFor = (value: number) => (isAtom(value) ? -1 : binOf(edges, value));
  const isListed = n <= MAX_LISTED_TERMS;
  const rows = isListed ? termDraws(sum, SHOWN_SINGLY, seed) : new Float64Array();
  const first = Array.from({ length: SHOWN_SINGLY }, (_, row) => {
    const terms = rows.slice(row * n, (row + 1) * n);
    if (isListed) values[row] = terms.reduce((total, term) => total + term, model.shift ?? 0);
    return { sum: values[row], terms, bin: binFor(values[row]) };
  });
  const counts = new Uint32Array(BINS);
  const tallies: Tally[] = [];
  for (const [total, value] of values.entries()) {
    if (total <= SHOWN_SINGLY || total >= GROWTH * tallies[tallies.length - 1].total)
      tallies.push({ total, counts: counts.slice() });
    const bin = binFor(value);
    if (bin >= 0) counts[bin]++;
  }
  return { edges, first, tallies: [...tallies, { total: values.length, counts }] };
}
