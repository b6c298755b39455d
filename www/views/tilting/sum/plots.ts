import { largest } from "../../../compute/curves.ts";
import { asDrawn } from "../../../compute/span.ts";
import type { Axis, Mark, Plot, Series } from "../../../figure/plot.ts";
import {
  formatMiss,
  gap,
  line,
  massesOf,
  named,
  sumAxis,
  trueDensity,
} from "../../../figure/series.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import type { Misfit, TiltedSum } from "./compute.ts";

const SUM: Pen = { ...PENS.exact, label: "The sum" };
const TILTED: Pen = { id: "tilted", label: "Tilted", color: "violet", width: 2.4 };
const FACTOR: Pen = { ...PENS.reference, id: "factor", label: "exp(−θx)" };
const GAMMA: Pen = { ...PENS.reference, label: "Gamma reference" };
const FIT: Pen = { ...PENS.laguerre, label: "Fit", short: undefined, width: 2.2 };

/** The axes hold still while θ plays, so they leave room for the peak of a stronger tilt. */
const HEADROOM = 1.65;

/** A smaller miss than this needs no pointing out. */
const WORTH_A_MARK = 0.02;

/** Points out a miss that the eye would not find. */
function marksOf(misfit: Misfit | undefined, top: number): Mark[] {
  const place = misfit?.spike ?? (misfit?.isOnFlank ? misfit : undefined);
  if (!place || (place === misfit && place.share < WORTH_A_MARK)) return [];
  const off = `off by ${formatMiss(place.share)}`;
  const label = misfit?.spike ? `spike, ${off}` : `${off} here`;
  return [{ x: place.x, y: Math.max(0, Math.min(place.height, top)), label, pen: FIT }];
}

function plot(result: TiltedSum, top: number, series: Series[], misfit?: Misfit): Plot {
  const peakOf = { x: result.x, y: result.exact.value };
  const y: Axis = { label: "Density", measures: "density", min: 0, max: top, peakOf };
  return { x: sumAxis(result), y, series, marks: marksOf(misfit, top) };
}

/** The top of the axis, in proportion to the sum's own peak. */
function tiltedTop(result: TiltedSum): number {
  const { exact, laguerre } = result;
  const drawnPeak = (values: Float64Array) => largest(asDrawn(values, result));
  const growth = laguerre.tilted ? drawnPeak(laguerre.tilted.exact) / drawnPeak(exact.value) : 1;
  return HEADROOM * Math.max(1, growth) * largest(exact.value);
}

/** The shape of the tilting factor, at a height that does not depend on θ. */
function factor(result: TiltedSum): Series[] {
  const { x, stretch, laguerre } = result;
  const theta = laguerre.parameters?.theta;
  if (theta === undefined || stretch) return [];
  const top = 3.6 * largest(result.exact.value);
  const y = x.map((value) => top * Math.exp(-theta * (value - x[0])));
  const start = x[y.findIndex((height) => height < 0.95 * tiltedTop(result))];
  return [{ ...line(FACTOR, x, y), decoration: true, labelled: start }];
}

export function tiltPlot(result: TiltedSum): Plot {
  const { x, exact, laguerre } = result;
  const [wash, sum] = trueDensity(x, exact.value, SUM);
  const tilted = laguerre.tilted?.exact;
  return plot(result, tiltedTop(result), [
    wash,
    named(sum),
    ...factor(result),
    ...(tilted ? [named(line(TILTED, x, tilted))] : []),
  ]);
}

export function fitPlot(result: TiltedSum): Plot {
  const {
    x,
    laguerre: { tilted, misfits },
  } = result;
  const series = tilted && [
    named(line(TILTED, x, tilted.exact)),
    gap(FIT, x, tilted.fit, tilted.exact),
    named(line(GAMMA, x, tilted.reference)),
    named(line(FIT, x, tilted.fit)),
  ];
  return plot(result, tiltedTop(result), series ?? [], misfits?.tilted);
}

export function untiltPlot(result: TiltedSum): Plot {
  const {
    x,
    exact,
    laguerre: { pdf, misfits },
  } = result;
  const untilted = { ...FIT, label: "Untilted fit" };
  const drawn = plot(
    result,
    1.25 * largest(exact.value),
    [
      named(line(SUM, x, exact.value)),
      ...(pdf ? [gap(untilted, x, pdf, exact.value)] : []),
      ...(pdf ? [named(line(untilted, x, pdf))] : []),
    ],
    misfits?.untilted,
  );
  return { ...drawn, masses: massesOf(result) };
}
