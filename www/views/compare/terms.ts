// The terms whose own densities are pictured.

import { logGrid } from "../../compute/curves.ts";
import type { Range } from "../../compute/protocol.ts";
import { valuesOf } from "../../controls/model-edits.ts";
import { LognormalSum } from "../../lib/sum.ts";
import { termCount } from "../../state/model.ts";
import type { State } from "../../state/state.ts";
import { isInDecibels } from "../../state/units.ts";

export interface PicturedTerm {
  /** Counted from 0. */
  index: number;
  weight: number;
  /** The density of the term's size, whatever its sign, in proportion. A constant term has one point. */
  x: Float64Array;
  pdf: Float64Array;
  /** What a plot of it should cover. */
  range: Range;
}

const MOST_PICTURED = 4;
const POINTS = 120;
/** A wider term is a needle at 0 on a linear scale, so it is drawn on a logarithmic one. */
const WIDEST_ON_A_LINE = 1.6;

type Picture = Omit<PicturedTerm, "index">;

/** The pictures that were made last, by their inputs. Terms are often alike, and ρ moves none. */
let made = new Map<string, Picture>();

function picture(mu: number, sigma: number, weight: number, isLogarithmic: boolean): Picture {
  const size = Math.abs(weight) * Math.exp(mu);
  if (!(sigma > 1e-9 && size > 0))
    return {
      weight,
      x: Float64Array.of(size),
      pdf: Float64Array.of(1),
      range: [isLogarithmic ? size / 2 : 0, 2 * size],
    };
  const term = new LognormalSum({ n: 1, mu, sigma, weights: Math.abs(weight) });
  const [least, low, median, high, most] = term.quantile([1e-9, 1e-4, 0.5, 0.9, 0.9999]).value;
  const x = logGrid([least, most], POINTS);
  const pdf = term
    .pdf(x)
    .value.map((density, point) => (isLogarithmic ? density * x[point] : density));
  term.free();
  return {
    weight,
    x,
    pdf,
    range: isLogarithmic ? [low, most] : [0, Math.max(high, Math.min(most, 5 * median))],
  };
}

/** All the terms, or the first two and the last. */
export function picturedTerms(state: State): PicturedTerm[] {
  const { model } = state;
  const n = termCount(model);
  const indices = n <= MOST_PICTURED ? Array.from({ length: n }, (_, i) => i) : [0, 1, n - 1];
  const lists = [valuesOf(model, "mu"), valuesOf(model, "sigma"), [model.weights ?? 1].flat()];
  const isLogarithmic = isInDecibels(state) || lists[1].some((sigma) => sigma > WIDEST_ON_A_LINE);
  const earlier = made;
  made = new Map();
  return indices.map((index) => {
    const [mu, sigma, weight] = lists.map((values) => values[index] ?? values[0]);
    const key = JSON.stringify([mu, sigma, weight, isLogarithmic]);
    const found = made.get(key) ?? earlier.get(key) ?? picture(mu, sigma, weight, isLogarithmic);
    made.set(key, found);
    return { ...found, index };
  });
}
