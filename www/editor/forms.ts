// The forms in which a term can be stated. Each has two figures, and the library converts them.

import type { Term, TermDescription } from "../lib/term.ts";
import { type Form, type FormKind, formOf } from "../state/slices/stated.ts";
import { tidy } from "../state/text.ts";

export type Figures = [number, number];

interface Layout {
  /** What stands over the two figures in the editor. */
  headings: [string, string];
  /** The same figures as fields of the library's description, for its errors. */
  fields: [string, string];
  describe(first: number, second: number): TermDescription;
  figuresOf(term: Term): Figures;
}

export const percent = (fraction: number) => tidy(100 * fraction);
export const fraction = (percent: number) => Number((percent / 100).toPrecision(15));

export function layoutOf({ kind, p, q, horizon = 1 }: Form): Layout {
  const point = (level: number) => (level === 0.5 ? "median" : `P${percent(level)}`);
  const layouts: Record<FormKind, Layout> = {
    "mu-sigma": {
      headings: ["μ", "σ"],
      fields: ["mu", "sigma"],
      describe: (mu, sigma) => ({ mu, sigma }),
      figuresOf: (term) => [term.mu, term.sigma],
    },
    "mean-sd": {
      headings: ["mean", "sd"],
      fields: ["mean", "sd"],
      describe: (mean, sd) => ({ mean, sd }),
      figuresOf: (term) => [term.mean, term.sd],
    },
    "mean-cv": {
      headings: ["mean", "CV"],
      fields: ["mean", "cv"],
      describe: (mean, cv) => ({ mean, cv }),
      figuresOf: (term) => [term.mean, term.cv],
    },
    quantiles: {
      headings: [point(p), point(q)],
      fields: ["quantiles", "quantiles"],
      describe: (low, high) => ({
        quantiles: [
          { p, value: low },
          { p: q, value: high },
        ],
      }),
      figuresOf: (term) => [term.quantile(p), term.quantile(q)],
    },
    gsd: {
      headings: ["median", "GSD"],
      fields: ["median", "gsd"],
      describe: (median, gsd) => ({ median, gsd }),
      figuresOf: (term) => [term.median, term.gsd],
    },
    "error-factor": {
      headings: ["median", "error factor"],
      fields: ["median", "errorFactor"],
      describe: (median, errorFactor) => ({ median, errorFactor, level: q }),
      figuresOf: (term) => [term.median, term.errorFactor(q)],
    },
    "mean-error-factor": {
      headings: ["mean", "error factor"],
      fields: ["mean", "errorFactor"],
      describe: (mean, errorFactor) => ({ mean, errorFactor, level: q }),
      figuresOf: (term) => [term.mean, term.errorFactor(q)],
    },
    holding: {
      headings: ["return %", "volatility %"],
      fields: ["expectedReturn", "volatility"],
      describe: (growth, spread) => ({
        expectedReturn: fraction(growth),
        volatility: fraction(spread),
        horizon,
      }),
      figuresOf(term) {
        const { expectedReturn, volatility } = term.returns(horizon);
        return [100 * expectedReturn, 100 * volatility];
      },
    },
    decibels: {
      headings: ["mean dB", "sd dB"],
      fields: ["muDb", "sigmaDb"],
      describe: (muDb, sigmaDb) => ({ muDb, sigmaDb }),
      figuresOf: (term) => [term.muDb, term.sigmaDb],
    },
  };
  return layouts[kind];
}

export const hasErrorFactor = ({ kind }: Form) =>
  kind === "error-factor" || kind === "mean-error-factor";

/** A holding's weight is what it is worth today. */
export const weightHeading = ({ kind }: Form) => (kind === "holding" ? "value" : "weight");

/** The form and the figures of a term that was read from a table. */
export function statedAs(term: TermDescription): { form: Form; figures: Figures } {
  const as = (kind: FormKind, figures: Figures, settings?: Partial<Form>) => ({
    form: { ...formOf(kind), ...settings },
    figures,
  });
  if ("mu" in term) return as("mu-sigma", [term.mu, term.sigma]);
  if ("sd" in term) return as("mean-sd", [term.mean, term.sd]);
  if ("cv" in term) return as("mean-cv", [term.mean, term.cv]);
  if ("gsd" in term) return as("gsd", [term.median, term.gsd]);
  if ("muDb" in term) return as("decibels", [term.muDb, term.sigmaDb]);
  if ("volatility" in term) {
    const { expectedReturn, volatility, horizon = 1 } = term;
    return as("holding", [percent(expectedReturn), percent(volatility)], { horizon });
  }
  if ("median" in term)
    return as("error-factor", [term.median, term.errorFactor], { q: term.level });
  if ("mean" in term)
    return as("mean-error-factor", [term.mean, term.errorFactor], { q: term.level });
  const [low, high] = term.quantiles;
  return as("quantiles", [low.value, high.value], { p: low.p, q: high.p });
}
