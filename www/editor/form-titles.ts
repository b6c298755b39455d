import type { FormKind } from "../state/slices/stated.ts";

export const FORM_TITLES: Record<FormKind, string> = {
  "mu-sigma": "μ and σ",
  "mean-sd": "Mean and sd",
  "mean-cv": "Mean and CV",
  quantiles: "Two percentiles",
  gsd: "Median and GSD",
  "error-factor": "Median and error factor",
  "mean-error-factor": "Mean and error factor",
  holding: "Return and volatility",
  decibels: "Decibels",
};
