import type { FormKind } from "../state/slices/stated.ts";

export const FORM_TITLES: Record<FormKind, string> = {
  "mu-sigma": "μ and σ",
  "mean-sd": "Mean and sd",
  "mean-cv": "Mean and CV",
  quantiles: "Two percentiles",
  "error-factor": "Median and error factor",
  decibels: "Decibels",
};
