export { Approximation, type Diagnostic, type FitParameters } from "./approximation.ts";
export { copulaStrength } from "./copula.ts";
export {
  fromSpearman,
  logCorrelation,
  type Nearest,
  nearestCorrelation,
  nearestValueCorrelation,
  splitCovariance,
  toSpearman,
  valueCorrelation,
} from "./correlation.ts";
export type { Estimate, Points, Route, Values } from "./estimate.ts";
export type { ImportanceEstimate, ImportanceOptions, Simulated } from "./importance.ts";
export { type InitOptions, init } from "./init.ts";
export type { LaplaceOptions } from "./laplace.ts";
export type { ErrorRange, ExpansionMethod, Method } from "./method.ts";
export type { Copula, Count, Model, PerTerm } from "./model.ts";
export {
  type Average,
  type Goal,
  largestWithdrawal,
  leastDeposit,
  modelOfAverage,
  modelOfPlan,
  type OptionPrices,
  optionPrices,
  type PathModel,
  type Plan,
  type PlanOverTime,
  planOverTime,
  type Stage,
} from "./paths.ts";
export type { InputError } from "./runtime/errors.ts";
export { Sample, type SampleMethod } from "./sample.ts";
export { LognormalSum, type Options, type TailConstants } from "./sum.ts";
export {
  type Assumption,
  type ColumnRole,
  type MatrixOptions,
  type MatrixTable,
  readMatrix,
  readSample,
  readTerms,
  type SampleOptions,
  type SampleTable,
  TableError,
  type TableOptions,
  type TableReport,
  type TableSource,
  type TermsOptions,
  type TermsTable,
} from "./tables.ts";
export { modelOf, type Quantile, Term, type TermDescription } from "./term.ts";
export {
  type LaplaceSimulationOptions,
  type TiltedApproximation,
  TiltedLognormal,
  type TiltedSampler,
  type TiltedTerm,
} from "./tilted.ts";
