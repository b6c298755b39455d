import { type Approximation, handleOfFit } from "../approximation.ts";
import { handleOfSample, type Sample, type SampleMethod } from "../sample.ts";

/** The cross-validation score of each order of an expansion: lower is better. */
export function validationScores(sample: Sample, method: SampleMethod): Float64Array {
  return handleOfSample(sample).use((data) => data.validationScores(method));
}

export interface Histogram {
  edges: Float64Array;
  /** The share of the sample in each bin. */
  shares: Float64Array;
  /** Whether the values are taken to be rounded, so that each bin holds whole steps. */
  isRounded: boolean;
}

/** The histogram on ascending `edges`, or for rounded values on the nearest that cut no step. */
export function histogram(sample: Sample, edges: Float64Array): Histogram {
  return handleOfSample(sample).use((data) => data.histogram(edges));
}

/** Where sampling noise leaves the true quantiles. A fit misses the data if it falls outside. */
export function quantileIntervals(
  sample: Sample,
  levels: Float64Array,
): Record<"low" | "high", Float64Array> {
  return handleOfSample(sample).use((data) => data.quantileIntervals(levels));
}

/** The quantiles of a fit to `sample`; NaN where its cdf never reaches the level. */
export function fittedQuantiles(
  sample: Sample,
  fit: Approximation,
  levels: Float64Array,
): Float64Array {
  return handleOfSample(sample).use((data) =>
    handleOfFit(fit).use((raw) => data.fittedQuantiles(raw, levels)),
  );
}
