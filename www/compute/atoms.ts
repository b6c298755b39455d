// The single values of a sum that have a probability. This runs in the worker.

import type { LognormalSum } from "../lib/sum.ts";

export interface Atom {
  at: number;
  mass: number;
}

/** The value that the sum has when nothing is paid is worth a stem and a sentence from this mass. */
const LEAST_MASS_AT_SHIFT = 1e-6;

/** The same for any other value. */
const LEAST_MASS = 1e-3;

/** More stems than this would hide the density. */
const MOST_STEMS = 60;

const listed = new WeakMap<LognormalSum, Atom[] | undefined>();

function listOf(sum: LognormalSum): Atom[] | undefined {
  try {
    const { at, mass } = sum.atoms;
    const atoms = Array.from(at, (value, index) => ({ at: value, mass: mass[index] }));
    return atoms.sort((first, second) => second.mass - first.mass);
  } catch {
    return undefined;
  }
}

/** The heaviest first. There is no list if they are too many for the engine. */
export function atomsOf(sum: LognormalSum): Atom[] | undefined {
  if (!listed.has(sum)) listed.set(sum, listOf(sum));
  return listed.get(sum);
}

export const hasAtoms = (sum: LognormalSum) =>
  sum.variance === 0 || sum.atom !== null || atomsOf(sum)?.length !== 0;

/** The atoms that are drawn as stems. */
export function notableAtoms(sum: LognormalSum): Atom[] {
  const isNotable = ({ at, mass }: Atom) =>
    mass >= (at === sum.atom?.at ? LEAST_MASS_AT_SHIFT : LEAST_MASS) && mass < 1;
  return (atomsOf(sum) ?? (sum.atom ? [sum.atom] : [])).filter(isNotable).slice(0, MOST_STEMS);
}
