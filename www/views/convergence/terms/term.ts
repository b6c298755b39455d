// One term of an expansion, with the series before and after it.

import type { ExpansionParts } from "../../../lib/unstable/expansions.ts";

export interface Term {
  degree: number;
  /** The true coefficient, and the one in use, which differs if the reader has moved it. */
  best: number;
  coefficient: number;
  /** The sum of the terms of lower degree, and what that leaves of the target. */
  before: Float64Array;
  missing: Float64Array;
  /** The coefficient, times the polynomial, times the reference. */
  correction: Float64Array;
  after: Float64Array;
}

/** `movedBy` is added to the term's true coefficient. */
export function termOf(parts: ExpansionParts, degree: number, movedBy = 0): Term {
  const { target, reference, polynomials, coefficients } = parts;
  const product = (coefficient: number, k: number) =>
    reference.map((density, index) => coefficient * polynomials[k][index] * density);
  const plus = (first: Float64Array, second: Float64Array) =>
    first.map((value, index) => value + second[index]);
  let before: Float64Array = new Float64Array(target.length);
  for (let k = 0; k < degree; k++) before = plus(before, product(coefficients[k], k));
  const best = coefficients[degree];
  const coefficient = best + movedBy;
  const correction = product(coefficient, degree);
  return {
    degree,
    best,
    coefficient,
    before,
    missing: target.map((value, index) => value - before[index]),
    correction,
    after: plus(before, correction),
  };
}

/** The area between a curve and the target, as a share of the area under the target. */
export function gapArea(curve: Float64Array, { target }: ExpansionParts): number {
  let [between, under] = [0, 0];
  for (const [index, density] of target.entries()) {
    between += Math.abs(curve[index] - density);
    under += density;
  }
  return between / under;
}

/** A letter with its degree below the line: a₃. */
export const indexed = (letter: string, degree: number) =>
  letter + String(degree).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);
