// The Answers view in the worker: the answers in words, their picture, and the terms' contributions.

import type { Context, Steps } from "../../compute/context.ts";
import type { Range } from "../../compute/protocol.ts";
import type { InputError } from "../../lib/runtime/errors.ts";
import type { LognormalSum } from "../../lib/sum.ts";
import { type Asked, askedOf, namedTail, type Used } from "../../state/asked.ts";
import { termCount } from "../../state/model.ts";
import { STARTS_FROM } from "../../state/slices/answers.ts";
import type { State } from "../../state/state.ts";
import { messageOf } from "../../state/text.ts";
import { fromDecibels, toDecibels, units } from "../../state/units.ts";
import { areTermsDistinct, contributionsOf, tailOf, termMeans } from "./contributions.ts";
import {
  type Curve,
  curveOf,
  type Landmarks,
  landmarksOf,
  notableAtom,
  pointsOver,
  rangeOf,
  shade,
} from "./curves.ts";
import { FITS, type Fit, oneLognormal } from "./fits.ts";
import { answer, edgeOf, meanOf, orNothing, relatedQuestions } from "./quantities.ts";
import { type BarWords, barWords, type RowWords, rowWords } from "./rows.ts";
import { footnoteOf, type Sentence, sentenceOf } from "./wording.ts";

/** The contributions of more terms than this can take seconds, so they wait to be asked for. */
const MOST_UNASKED_BARS = 100;

export interface Picture {
  isLog: boolean;
  exact: Curve;
  /** In the order of `Result.fits`. */
  fits: (Curve | undefined)[];
  /** The cases asked about, under the density. */
  shaded?: Curve;
  /** At the points of `exact`. */
  cdf: Float64Array;
  /** Where the thresholds are, or the percentile that is asked about. */
  edges: number[];
  /** On probability paper, where the exact curve crosses them. */
  heights?: Float64Array;
  tailMean?: number;
  atom: LognormalSum["atom"];
}

export interface Result {
  used: Used;
  sentence: Sentence;
  /** The fits that apply to this sum. */
  fits: Fit[];
  rows: RowWords[];
  footnote: string;
  notes: string[];
  isRough: boolean;
  /** There is none for a constant. */
  picture?: Picture;
  /** They come last, since they can take longer than all the rest. */
  bars?: BarWords | "pending" | "on-request";
}

/** How many powers of ten a value is above its distance from the median. */
const closeness = (value: number, median: number) =>
  Math.min(12, Math.max(0, Math.log10(Math.abs(value / (value - median))) || 0));

/** A threshold that is left open is a round number near a high percentile. */
function withLandmarks(asked: Asked, { least, median, high, far }: Landmarks): Used {
  const isLevel = asked.units.unit === "decibels" && least > 0;
  const shown = (value: number) => (isLevel ? toDecibels(value) : value);
  const near = (value: number) => {
    const digits = 2 + Math.round(closeness(shown(value), shown(median)));
    const round = Number(shown(value).toPrecision(digits));
    return isLevel ? fromDecibels(round) : round;
  };
  const sharedDigits = high > median ? Math.floor(closeness(shown(high), shown(median))) : 0;
  // A sum that can be negative has no level in dB.
  const unit = asked.units.unit === "decibels" && !isLevel ? units.initial : asked.units;
  const [x, upTo] = [asked.x ?? near(high), asked.upTo ?? near(far)];
  return { ...asked, units: unit, x, upTo, sharedDigits };
}

/** The fits that apply, and why the others do not. */
function fitsOf(context: Context, { moreFits }: Asked) {
  const tried = (moreFits ? FITS : FITS.slice(0, 1)).map((fit) =>
    context.memo(`one lognormal by ${fit}`, null, () => {
      try {
        return { fit, sum: oneLognormal(context.sum, context.model, fit) };
      } catch (error) {
        return { fit, reason: (error as InputError).detail ?? messageOf(error) };
      }
    }),
  );
  return {
    fitted: tried.flatMap(({ fit, sum }) => (sum ? [{ fit, sum }] : [])),
    unfitted: tried.flatMap(({ fit, reason }) => (reason ? [{ fit, reason }] : [])),
  };
}

function pictureOf(
  context: Context,
  used: Used,
  landmarks: Landmarks,
  fits: LognormalSum[],
): Picture {
  const { sum } = context;
  const { question, picture, x, upTo } = used;
  const starts = STARTS_FROM[question];
  const tail = namedTail(question, used);
  const byValue = { threshold: [x], interval: [x, upTo] };
  const isByValue = starts === "threshold" || starts === "interval";
  const edges = isByValue ? byValue[starts] : (orNothing(() => [edgeOf(sum, tail).value]) ?? []);
  const isMean = question.endsWith("tail-mean") || question === "expected-shortfall";
  const tailMean = isMean ? orNothing(() => meanOf(sum, tail).value) : undefined;
  const wantsLog = picture !== "density" || used.axis === "log" || used.units.unit === "decibels";
  const isLog = wantsLog && landmarks.least > 0;

  const marked = [...edges, tailMean, notableAtom(sum)?.at].filter((at) => at !== undefined);
  const window = context.window("answers");
  const range = window && (!isLog || window[0] > 0) ? window : rangeOf(landmarks, marked, isLog);
  const curves = context.memo("answers curves", [picture, isLog, range, fits.length], () => {
    const at = pointsOver(sum, range, isLog);
    return {
      exact: curveOf(sum, picture, at),
      fits: fits.map((fit) => orNothing(() => curveOf(fit, picture, at))),
      cdf: sum.cdf(at).value,
    };
  });

  const isBelow = isByValue
    ? question === "below"
    : tail.side === "low" || question === "percentile";
  const [edge, other = isBelow ? -Infinity : Infinity] = edges;
  const cases: Range = [Math.min(edge, other), Math.max(edge, other)];
  const hasShade = picture === "density" && edges.length > 0;
  return {
    ...curves,
    isLog,
    shaded: hasShade ? shade(sum, curves.exact, cases) : undefined,
    edges,
    heights: picture === "density" ? undefined : curveOf(sum, picture, Float64Array.from(edges)).y,
    tailMean,
    atom: notableAtom(sum),
  };
}

export default function* compute(state: State, context: Context): Steps<Result> {
  const { sum } = context;
  const landmarks = context.memo("landmarks", null, () => landmarksOf(sum));
  const used = withLandmarks(askedOf(state), landmarks);
  yield 0.2;
  const { fitted, unfitted } = fitsOf(context, used);
  const fitSums = fitted.map((each) => each.sum);

  const found = [];
  for (const question of relatedQuestions(used)) {
    yield 0.3 + found.length / 10;
    found.push({ question, answer: answer(question, used, sum, fitSums) });
  }
  const rows = found.map(({ question, answer }) => rowWords(question, answer, used, fitted.length));
  const fits = fitted.map(({ fit }) => fit);
  const asked = found.findIndex(({ question }) => question === used.question);
  const miss = rows[asked].fits[fits.indexOf("fenton-wilkinson")]?.miss;
  const result: Result = {
    used,
    sentence: sentenceOf(found[asked].answer, used, miss),
    fits,
    rows,
    footnote: footnoteOf(context, used, landmarks.least > 0, unfitted),
    notes: found.flatMap(({ answer }, row) =>
      "reason" in answer ? `${rows[row].label.show}: ${answer.reason}` : [],
    ),
    isRough: found.some(({ answer }) => "value" in answer && answer.converged === false),
  };
  if (!(landmarks.least < landmarks.most)) return result;

  yield 0.6;
  result.picture = pictureOf(context, used, landmarks, fitSums);
  const tail = areTermsDistinct(state.model) && orNothing(() => tailOf(sum, used));
  if (!tail) return result;
  if (termCount(state.model) > MOST_UNASKED_BARS && !used.manyBars)
    return { ...result, bars: "on-request" };
  if (context.quick || context.isHeld) return { ...result, bars: "pending" };
  context.show({ ...result, bars: "pending" });
  yield 0.7;
  try {
    const means = context.memo("contributions", tail, () => termMeans(sum, tail));
    return { ...result, bars: barWords(contributionsOf(means, state, used, tail), used) };
  } catch (error) {
    return { ...result, notes: [...result.notes, `No contributions: ${messageOf(error)}`] };
  }
}
