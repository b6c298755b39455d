// Correlations on the scale that the user stated them on, and on any other.

import {
  fromSpearman,
  logCorrelation,
  toSpearman,
  valueCorrelation,
} from "../../lib/correlation.ts";
import { parametersOf } from "./forms.ts";
import {
  type Correlations,
  changed,
  type Dependence,
  isCorrelated,
  type Scale,
  type TermList,
} from "./problem.ts";

type Conversion = (matrix: number[][], sigma: number[]) => number[][];

const unchanged: Conversion = (matrix) => matrix;

/** Between correlations on each scale and those of the logarithms. */
export const SCALES: Record<Scale, { toLogs: Conversion; fromLogs: Conversion }> = {
  logs: { toLogs: unchanged, fromLogs: unchanged },
  values: { toLogs: logCorrelation, fromLogs: valueCorrelation },
  ranks: { toLogs: fromSpearman, fromLogs: toSpearman },
};

/** Converted correlations that are closer than this were equal before the conversion's rounding. */
const ROUNDING = 1e-14;

/** The correlation matrix with these entries off its diagonal. */
export function matrixFrom(size: number, entry: (i: number, j: number) => number): number[][] {
  return Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (i === j ? 1 : entry(i, j))),
  );
}

export const withEntry = (matrix: number[][], i: number, j: number, value: number) =>
  matrix.with(i, matrix[i].with(j, value)).with(j, matrix[j].with(i, value));

export const sigmasOf = ({ terms }: TermList) => terms.map((term) => parametersOf(term).sigma);

/** The same correlations on another scale. One for all pairs stays so if it can. */
export function onScale(problem: TermList, given: Correlations, of: Scale): Correlations {
  const { of: from = "logs" } = given;
  if (from === of) return changed(given, { shownOf: undefined });
  const scale = of === "logs" ? {} : { of };
  const convert: Conversion = (matrix, sigma) =>
    SCALES[of].fromLogs(SCALES[from].toLogs(matrix, sigma), sigma);
  const sigma = sigmasOf(problem);
  if (given.kind === "matrix")
    return { kind: "matrix", matrix: convert(given.matrix, sigma), ...scale };
  const isOnePairEnough = ![from, of].includes("values") || new Set(sigma).size === 1;
  const needed = isOnePairEnough ? [sigma[0], sigma[0]] : sigma;
  const matrix = convert(
    matrixFrom(needed.length, () => given.rho),
    needed,
  );
  const rho = matrix[1][0];
  const isEqual = matrix.every((row, i) =>
    row.every((entry, j) => i === j || Math.abs(entry - rho) < ROUNDING),
  );
  return isEqual ? { kind: "equal", rho, ...scale } : { kind: "matrix", matrix, ...scale };
}

/** The dependence, on the scale on show. What cannot be converted is shown as it was stated. */
export function shownDependence(problem: TermList): Dependence | undefined {
  const { dependence } = problem;
  if (!isCorrelated(dependence) || !dependence.shownOf) return dependence;
  try {
    return onScale(problem, dependence, dependence.shownOf);
  } catch {
    return changed(dependence, { shownOf: undefined });
  }
}

/** The same problem, with its correlations shown on another scale. Throws if they cannot be. */
export function shownOnScale(problem: TermList, of: Scale): TermList {
  const { dependence } = problem;
  if (!isCorrelated(dependence)) return problem;
  onScale(problem, dependence, of);
  const shownOf = of === (dependence.of ?? "logs") ? undefined : of;
  return { ...problem, dependence: changed(dependence, { shownOf }) };
}
