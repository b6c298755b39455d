// The entries of Σ as sliders: each term's σ on the diagonal, and each pair's correlation off it.

import type { Range } from "../compute/protocol.ts";
import { correlationRange } from "../lib/unstable/pair.ts";
import { type Model, termCount, termName } from "../state/model.ts";
import type { Binding, State } from "../state/state.ts";
import { formatCount } from "../state/text.ts";
import { DECIBEL, isInDecibels } from "../state/units.ts";
import { dependenceOf, oneTerm, rho, setCorrelations, valuesOf } from "./model-edits.ts";
import type { Track } from "./track.ts";

export interface Entry {
  /** Such as "Spread σ of Term 1". */
  label: string;
  value: Binding<number>;
  track: Track;
  unit?: string;
  /** The part of the track that the other entries of the matrix allow, where they limit it. */
  allowed?(): Track;
  /** Why it cannot be moved. */
  lock?: string;
}

/** A slider of the panel that all pairs share, such as a copula's τ. */
export interface SharedEntry extends Pick<Entry, "value" | "track" | "lock"> {
  name: string;
}

export const SIGMA_TRACK: Track = { min: 0.05, max: 3, step: 0.01 };
const SIGMA_TRACK_IN_DECIBELS: Track = { min: 0.1, max: 14, step: 0.1 };
const CORRELATION_TRACK: Track = { min: -1, max: 1, step: 0.01 };

/** A longer sum's entries are locked, since moving one would store every term's σ, or the whole matrix. */
const MOST_TERMS = 100;

/** Whether a term pays only above a deductible, or up to a limit. */
export const isCapped = (model: Model) => (model.deductible ?? model.limit) !== undefined;

/** The correlation of two terms' logarithms, in any model without a copula. */
export function correlationOf(model: Model, row: number, column: number): number {
  const { corr, cov, neighbours } = model;
  if (row === column) return 1;
  if (model.brownian) {
    const sigma = valuesOf(model, "sigma");
    const [first, second] = [row, column].map((index) => sigma[index] ?? sigma[0]);
    return first && second && Math.min(first, second) / Math.max(first, second);
  }
  if (corr) return corr[row]?.[column] ?? Number.NaN;
  if (cov) {
    const covariance = cov[row]?.[column] ?? Number.NaN;
    return covariance && covariance / Math.sqrt(cov[row][row] * cov[column]?.[column]);
  }
  return neighbours === undefined ? (model.rho ?? 0) : neighbours ** Math.abs(row - column);
}

function correlationMatrix(model: Model): number[][] {
  const terms = Array.from({ length: termCount(model) }, (_, index) => index);
  return terms.map((row) => terms.map((column) => correlationOf(model, row, column)));
}

/** The part of a track that lies within `limits`, from one round value to another. */
function confined(track: Track, [least, most]: Range): Track {
  // A limit that rounding has left just short of a round value still allows that value.
  const slack = 1e-11;
  const steps = [Math.ceil(least / track.step - slack), Math.floor(most / track.step + slack)];
  const [min, max] = steps.map((count) => Number((count * track.step).toFixed(10)) || 0);
  return { ...track, min, max };
}

function correlation(row: number, column: number): Binding<number> {
  return {
    get: ({ model }) => correlationOf(model, row, column),
    set(state, value) {
      const isOnlyPair = termCount(state.model) === 2 && dependenceOf(state.model) !== "matrix";
      if (isOnlyPair) return rho.set(state, value);
      const matrix = correlationMatrix(state.model);
      matrix[row][column] = matrix[column][row] = value;
      return setCorrelations(state, matrix);
    },
  };
}

function spread(state: State, index: number): Entry {
  const label = `Spread σ of ${termName(state.names, index)}`;
  const sigma = oneTerm("sigma", index);
  if (!isInDecibels(state)) return { label, value: sigma, track: SIGMA_TRACK };
  const value: Binding<number> = {
    get: (current) => sigma.get(current) / DECIBEL,
    set: (current, level) => sigma.set(current, level * DECIBEL),
  };
  return { label, value, track: SIGMA_TRACK_IN_DECIBELS, unit: "dB" };
}

export function entryAt(state: State, row: number, column: number, shared?: SharedEntry): Entry {
  const n = termCount(state.model);
  const lock =
    n > MOST_TERMS
      ? `Single entries move in sums of up to ${formatCount(MOST_TERMS)} terms.`
      : undefined;
  if (row === column) return { ...spread(state, row), lock };
  if (shared) return { ...shared, label: `${shared.name} of every pair` };
  const names = [Math.min(row, column), Math.max(row, column)].map((index) =>
    termName(state.names, index),
  );
  return {
    label: `Correlation of ${names.join(" and ")}`,
    value: correlation(row, column),
    track: CORRELATION_TRACK,
    allowed: () =>
      confined(CORRELATION_TRACK, correlationRange(correlationMatrix(state.model), row, column)),
    lock,
  };
}
