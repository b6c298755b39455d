// The map of the Laguerre expansion's error over K and θ.

import type { ErrorMap } from "../compute/error-map.ts";
import type { Settings } from "../state/settings.ts";
import { formatNumber } from "../state/text.ts";
import type { Pen } from "../ui/pens.ts";
import { typeset } from "../ui/powers.ts";
import type { Mark, Plot } from "./plot.ts";
import { orders } from "./series.ts";

export type Cell = Pick<Settings, "laguerreOrder" | "theta" | "laguerreReference">;

const HERE: Pen = { id: "current", label: "", color: "red", dash: [4, 3], width: 1.5 };

/** The scale of an L² error: about the norm of the density itself. */
export const errorUnit = (spread: number) => 1 / Math.sqrt(spread);

/** The rule for a tilt beyond the rows cannot be drawn, so the map's edge says where it went. */
function marksBeyond({ highest, rows, here: { theta } }: ErrorMap): Mark[] {
  if (theta === undefined || rows.length < 2) return [];
  const [lowest, last] = [rows[0].theta, rows[rows.length - 1].theta];
  // The outer cells reach half a step beyond their centres.
  const halfStep = Math.sqrt(rows[1].theta / lowest);
  if (theta >= lowest / halfStep && theta <= last * halfStep) return [];
  const [y, side] = theta > last ? [last, "above"] : [lowest, "below"];
  const label = typeset(`θ = ${formatNumber(theta, 3)} is ${side} this map`);
  return [{ x: highest / 4, y, label, pen: HERE, dot: false }];
}

export function mapPlot(map: ErrorMap, spread: number, pick: (cell: Cell) => void): Plot {
  const { highest, rows, here } = map;
  const width = highest + 1;
  const values = new Float64Array(rows.length * width).fill(Number.NaN);
  for (const [index, { errors }] of rows.entries())
    values.set(
      errors.map((error) => Math.min(error, Number.MAX_VALUE)),
      index * width,
    );
  const unit = errorUnit(spread);
  return {
    x: { label: "Order K", symbol: "K", scale: "integer" },
    y: { label: "Tilt θ", symbol: "θ", scale: "log" },
    series: [],
    rules: [
      { label: "", x: here.order ?? Number.NaN, pen: HERE },
      { label: "", y: here.theta ?? Number.NaN, pen: HERE },
    ],
    marks: marksBeyond(map),
    heat: {
      x: orders(width),
      y: rows.map(({ theta }) => theta),
      values,
      colors: { label: "L² error in the body", scale: "log", floor: 1e-16 * unit, ceiling: unit },
      pick(laguerreOrder, theta) {
        const laguerreReference = rows.find((row) => row.theta === theta)?.reference ?? null;
        pick({ laguerreOrder, theta, laguerreReference });
      },
    },
  };
}
