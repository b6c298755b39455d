import { largest } from "../../../compute/curves.ts";
import type { Axis, Plot, Series } from "../../../figure/plot.ts";
import { gap, line, massesOf, sumAxis, trueDensity } from "../../../figure/series.ts";
import { PENS, type Pen } from "../../../ui/pens.ts";
import type { TiltedSum } from "./compute.ts";

const SUM: Pen = { ...PENS.exact, label: "The sum" };
const TILTED: Pen = { id: "tilted", label: "Tilted", color: "violet", width: 2.4 };
const FACTOR: Pen = { ...PENS.reference, id: "factor", label: "exp(−θx)" };
const GAMMA: Pen = { ...PENS.reference, label: "Gamma reference" };
const FIT: Pen = { ...PENS.laguerre, label: "Fit", short: undefined, width: 2.2 };

/** The axes hold still while θ plays, so they leave room for the peak of a stronger tilt. */
const HEADROOM = 1.65;

const named = (series: Series): Series => ({ ...series, labelled: true });

function plot(result: TiltedSum, top: number, series: Series[]): Plot {
  const y: Axis = { label: "Density", measures: "density", min: 0, max: top };
  return { x: sumAxis(result), y, series };
}

const tiltedTop = ({ exact, laguerre: { tilted } }: TiltedSum) =>
  HEADROOM * Math.max(largest(exact.value), tilted ? largest(tilted.exact) : 0);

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
    laguerre: { tilted },
  } = result;
  const series = tilted && [
    named(line(TILTED, x, tilted.exact)),
    gap(FIT, x, tilted.fit, tilted.exact),
    named(line(GAMMA, x, tilted.reference)),
    named(line(FIT, x, tilted.fit)),
  ];
  return plot(result, tiltedTop(result), series ?? []);
}

export function untiltPlot(result: TiltedSum): Plot {
  const {
    x,
    exact,
    laguerre: { pdf },
  } = result;
  const untilted = { ...FIT, label: "Untilted fit" };
  const drawn = plot(result, 1.25 * largest(exact.value), [
    named(line(SUM, x, exact.value)),
    ...(pdf ? [gap(untilted, x, pdf, exact.value)] : []),
    ...(pdf ? [named(line(untilted, x, pdf))] : []),
  ]);
  return { ...drawn, masses: massesOf(result) };
}
