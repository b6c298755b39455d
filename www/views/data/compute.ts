import { type Context, grid, type Steps } from "../../compute/context.ts";
import type { Range } from "../../compute/protocol.ts";
import type { FitParameters } from "../../lib/approximation.ts";
import { Sample, type SampleMethod } from "../../lib/sample.ts";
import { curve } from "../../lib/unstable/approximation.ts";
import { fittedQuantiles, histogram, validationScores } from "../../lib/unstable/sample.ts";
import { settings } from "../../state/settings.ts";
import { type AttachedSample, data } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { messageOf } from "../../state/text.ts";

export type FitName = "lognormal" | "hermite" | "laguerre";

/** A fit that failed has only `notes`, which say why. */
export interface Fitted {
  pdf?: Float64Array;
  /** At the levels of the quantile plot, then at those of the table. */
  quantiles?: { plot: Float64Array; table: Float64Array };
  /** The cross-validation score of each order. */
  scores?: Float64Array;
  parameters?: FitParameters;
  notes: string[];
}

export interface Analysis {
  /** False if the values are draws of the page's sum. */
  isOwn: boolean;
  size: number;
  mean: number;
  /** The distance between the quartiles, or failing that between the extremes. */
  spread: number;
  /** Whether some one value makes up a sizeable share of the data. */
  hasTies: boolean;
  logarithmic: boolean;
  range: Range;
  x: Float64Array;
  edges: Float64Array;
  shares: Float64Array;
  tableLevels: Float64Array;
  quantiles: { plot: Float64Array; table: Float64Array };
  fits: Record<FitName, Fitted>;
}

const TABLE_LEVELS = Float64Array.of(0.05, 0.5, 0.9, 0.99, 0.995);

/** Data whose middle 98% span more than this factor are shown on a logarithmic axis. */
const WIDE = 50;

/** Levels that are even in log odds, out to where three values are left in each tail. */
function plotLevels(size: number): Float64Array {
  const reach = Math.log(Math.min(Math.max(size / 3, 4), 1e4));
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
    const notes = [...fit.warnings, ...(reason ? [reason] : [])];
    if ([...plot, ...table].some(Number.isNaN))
      notes.push(
        "Its mass falls short of 1, so it lacks the highest quantiles. Remove negative densities to rescale it.",
      );
    return { pdf: values, quantiles: { plot, table }, parameters: fit.parameters, notes };
  } catch (error) {
    return { notes: [messageOf(error)] };
  }
}

export default function* compute(state: State, context: Context): Steps<Analysis> {
  const { source, draws, hermiteOrder, laguerreOrder, theta, nonNegative, ...shown } =
    data.get(state);
  const { value: attached, version } = context.attachment<AttachedSample>("sample");
  // After Back, or with a pasted link, the state may speak of other data than those at hand.
  const own = attached?.name === source ? attached.values : undefined;
  const { seed } = settings.get(state);
  const origin = own ? version : [draws, seed];
  const sample = context.memo(
    "data.sample",
    origin,
    () => new Sample(own ?? context.sum.draws(draws, { seed })),
  );
  const [least, low, lower, upper, high, most] = sample.quantile([0, 0.01, 0.25, 0.75, 0.99, 1]);
  const logarithmic = shown.logarithmic ?? high > WIDE * low;
  const range = bulkOf(sample, logarithmic);
  const x = spaced(range, 500, logarithmic);
  const bins = Math.min(100, Math.ceil(2.5 * Math.cbrt(sample.size)));
  const edges = spaced(range, bins + 1, logarithmic);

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
      const everyOrder = { method: name, theta: found.parameters.theta };
      return { ...found, scores: validationScores(sample, everyOrder) };
    });
  }
  const twentieths = sample.quantile(grid([0, 1], 21));
  return {
    isOwn: own !== undefined,
    size: sample.size,
    mean: sample.mean,
    hasTies:
      sample.size >= 40 && twentieths.some((value, index) => value === twentieths[index - 1]),
    spread: upper - lower || most - least,
    logarithmic,
    range,
    x,
    edges,
    shares: histogram(sample, edges),
    tableLevels: TABLE_LEVELS,
    quantiles: {
      plot: sample.quantile(plotLevels(sample.size)),
      table: sample.quantile(TABLE_LEVELS),
    },
    fits,
  };
}
