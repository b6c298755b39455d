export { Approximation, type FitParameters } from "./approximation.ts";
export { copulaStrength } from "./copula.ts";
export type { Estimate, Points, Route, Values } from "./estimate.ts";
export { type InitOptions, init } from "./init.ts";
export type { Method } from "./method.ts";
export type { Copula, Model, PerTerm } from "./model.ts";
export { LognormalSum, type Options, type TailConstants } from "./sum.ts";
