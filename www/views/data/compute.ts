import { type Context, grid, type Steps } from "../../compute/context.ts";
import type { Range } from "../../compute/protocol.ts";
import type { Diagnostic, FitParameters } from "../../lib/approximation.ts";
import { Sample, type SampleMethod } from "../../lib/sample.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import {
  fittedQuantiles,
  histogram,
  quantileIntervals,
  validationScores,
} from "../../lib/unstable/sample.ts";
import { settings } from "../../state/settings.ts";
import { data } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { messageOf } from "../../state/text.ts";
import { type Units, units } from "../../state/units.ts";
import { ATTACHMENT, type Attachment } from "./attachment.ts";

export type FitName = "lognormal" | "hermite" | "laguerre";

/** At the levels of the quantile plot, and at those of the table. */
type AtLevels<T> = Record<"plot" | "table", T>;

/** A fit that failed has only `notes`, which say why. */
export interface Fitted {
  pdf?: Float64Array;
  quantiles?: AtLevels<Float64Array>;
  /** The cross-validation score of each order. */
  scores?: Float64Array;
  parameters?: FitParameters;
  /** Where its quantiles are further from the data's than sampling noise explains. */
  misses?: Diagnostic[];
  /** If they are, an automatic fit that does better. */
  better?: FitName;
  notes: string[];
}

export interface Lognormal {
  mu: number;
  sigma: number;
}

export interface Analysis {
  /** False if the values are draws of the page's sum. */
  isOwn: boolean;
  /** The page's unit is that of its sum, and says nothing of the user's own data. */
  units?: Units;
  size: number;
  /** How many draws of a counted sum had no term, and are left out. */
  empty: number;
  mean: number;
  /** The distance between the quartiles, or failing that between the extremes. */
  spread: number;
  /** Whether some one value makes up a sizeable share of the data. */
  hasTies: boolean;
  /** Whether the values are taken to be rounded, so that their ties are spread before a fit. */
  isRounded: boolean;
  /** The parameters of the plain lognormal fit, unless it failed. */
  lognormal?: Lognormal;
  logarithmic: boolean;
  range: Range;
  x: Float64Array;
  edges: Float64Array;
  shares: Float64Array;
  tableLevels: Float64Array;
  quantiles: AtLevels<Float64Array>;
  /** Where sampling noise leaves the true quantiles. */
  intervals: AtLevels<Record<"low" | "high", Float64Array>>;
  fits: Record<FitName, Fitted>;
}

const TABLE_LEVELS = Float64Array.of(0.05, 0.5, 0.9, 0.99, 0.995, 0.999);

/** Data whose middle 98% span more than this factor are shown on a logarithmic axis. */
const WIDE = 50;

/** Levels that are even in log odds, out to where two values are left in each tail. */
function plotLevels(size: number): Float64Array {
  const reach = Math.log(Math.min(Math.max(size / 2, 4), 1e4));
  return grid([-reach, reach], 49).map((odds) => 1 / (1 + Math.exp(-odds)));
}

function spaced([from, to]: Range, count: number, logarithmic: boolean): Float64Array {
  return logarithmic
    ? grid([Math.log(from), Math.log(to)], count).map(Math.exp)
    : grid([from, to], count);
}

/** The bulk of the data with a margin, so that a few outliers do not flatten the rest. */
function bulkOf(sample: Sample, logarithmic: boolean): Range {
  let [low, high] = sample.quantile(logarithmic ? [0.0005, 0.9995] : [0.001, 0.99]);
  if (!(high > low * (1 + 1e-10))) [low, high] = sample.quantile([0, 1]);
  if (logarithmic) return [low * (low / high) ** 0.05, high * (high / low) ** 0.05];
  const margin = 0.1 * (high - low);
  return [low < 3 * margin ? 0 : low - margin, high + margin];
}

function fitted(sample: Sample, method: SampleMethod, x: Float64Array): Fitted {
  try {
    const fit = sample.approximate(method);
    const { values, reason } = curve(fit, "pdf", x);
    const plot = fittedQuantiles(sample, fit, plotLevels(sample.size));
    const table = fittedQuantiles(sample, fit, TABLE_LEVELS);
    fit.free();
    const having = (...codes: string[]) =>
      fit.diagnostics.filter(({ code }) => codes.includes(code));
    const [misses, [advice]] = [having("misses-body", "misses-tail"), having("other-fits")];
    const others = fit.diagnostics.filter(
      (remark) => remark !== advice && !misses.includes(remark),
    );
    const notes = others.map(({ text }) => text);
    if (reason) notes.push(reason);
    return {
      pdf: values,
      quantiles: { plot, table },
      parameters: fit.parameters,
      misses,
      better: advice?.better,
      notes,
    };
  } catch (error) {
    return { notes: [messageOf(error)] };
  }
}

/** Draws of the page's sum. Those of a counted sum in which no term occurs have no density. */
function drawn({ sum }: Context, count: number, seed: number): Sample {
  const values = sum.draws(count, { seed }).filter((value) => value !== sum.atom?.at);
  if (values.length < 2) throw new Error("In too few draws does any term occur: take more draws");
  if (values.some((value) => value <= 0))
    throw new Error(
      "These fits need positive values, and this sum can be negative: open data of your own, or choose another model",
    );
  return new Sample(values);
}

export default function* compute(state: State, context: Context): Steps<Analysis> {
  const { digest, draws, hermiteOrder, laguerreOrder, theta, nonNegative, ...shown } =
    data.get(state);
  const { value: attached, version } = context.attachment<Attachment>(ATTACHMENT);
  // A link may name data that have not been opened here.
  const own = attached?.digest === digest ? attached.values : undefined;
  const { seed } = settings.get(state);
  const origin = own ? version : [draws, seed];
  const sample = context.memo("data.sample", origin, () =>
    own ? new Sample(own) : drawn(context, draws, seed),
  );
  const [least, low, lower, upper, high, most] = sample.quantile([0, 0.01, 0.25, 0.75, 0.99, 1]);
  const unitsShown = own ? undefined : units.get(state);
  const logarithmic = unitsShown?.unit === "decibels" || (shown.logarithmic ?? high > WIDE * low);
  const bulk = bulkOf(sample, logarithmic);
  const bins = Math.min(100, Math.ceil(2.5 * Math.cbrt(sample.size)));
  // For rounded values the edges move, so that each bin holds whole steps.
  const { edges, shares, isRounded } = histogram(sample, spaced(bulk, bins + 1, logarithmic));
  const range: Range = [Math.min(bulk[0], edges[0]), Math.max(bulk[1], edges[edges.length - 1])];
  const x = spaced(range, 500, logarithmic);

  const methods: Record<FitName, SampleMethod> = {
    lognormal: { method: "lognormal" },
    hermite: { method: "hermite", order: hermiteOrder ?? undefined, nonNegative },
    laguerre: {
      method: "laguerre",
      order: laguerreOrder ?? undefined,
      theta: theta ?? undefined,
      nonNegative,
    },
  };
  const fits = {} as Analysis["fits"];
  for (const [index, name] of (Object.keys(methods) as FitName[]).entries()) {
    yield (index + 1) / 4;
    const method = methods[name];
    fits[name] = context.memo(`data.${name}`, [origin, logarithmic, method], () => {
      const found = fitted(sample, method, x);
      if (name === "lognormal" || !found.parameters) return found;
      const { theta, reference } = found.parameters;
      const everyOrder = { method: name, theta, reference };
      return { ...found, scores: validationScores(sample, everyOrder) };
    });
  }
  const { mu, sigma } = fits.lognormal.parameters ?? {};
  const twentieths = sample.quantile(grid([0, 1], 21));
  return {
    isOwn: own !== undefined,
    units: unitsShown,
    size: sample.size,
    empty: own ? 0 : draws - sample.size,
    mean: sample.mean,
    hasTies:
      sample.size >= 40 && twentieths.some((value, index) => value === twentieths[index - 1]),
    isRounded,
    lognormal: mu === undefined || sigma === undefined ? undefined : { mu, sigma },
    spread: upper - lower || most - least,
    logarithmic,
    range,
    x,
    edges,
    shares,
    tableLevels: TABLE_LEVELS,
    quantiles: {
      plot: sample.quantile(plotLevels(sample.size)),
      table: sample.quantile(TABLE_LEVELS),
    },
    intervals: {
      plot: quantileIntervals(sample, plotLevels(sample.size)),
      table: quantileIntervals(sample, TABLE_LEVELS),
    },
    fits,
  };
}
