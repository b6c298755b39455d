// The device that writes a plot as an SVG document.

import { svg } from "../ui/dom.ts";
import { type Device, hexColor } from "./device.ts";

const rounded = (value: number) => Math.round(100 * value) / 100;
const listed = (values: Float64Array) => values.map(rounded).join(" ");

/** XML has no way to write control characters, so they become spaces. */
const textNode = (text: string) => new Text(text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " "));

/** Drawing programs do not all read an opacity within the colour. */
function colored(attribute: "fill" | "stroke", rgba: number): Record<string, string | number> {
  const opacity = rounded((rgba & 0xff) / 0xff);
  return {
    [attribute]: hexColor(rgba).slice(0, 7),
    ...(opacity < 1 && { [`${attribute}-opacity`]: opacity }),
  };
}

export function svgDevice(title: string, fontFamily: string): Device & { document(): string } {
  const style = { "font-family": fontFamily, "stroke-linejoin": "round" };
  let root: SVGElement;
  const add = (...element: Parameters<typeof svg>) => root.append(svg(...element), "\n");
  return {
    ratio: 1,
    begin(width, height) {
      root = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, ...style });
      add("title", {}, textNode(title));
    },
    stroke(points, rgba, width, dash) {
      add("polyline", {
        points: listed(points),
        ...colored("stroke", rgba),
        ...(dash.length > 0 && { "stroke-dasharray": listed(dash) }),
        "stroke-width": rounded(width),
        fill: "none",
      });
    },
    fill(corners, rgba) {
      add("polygon", { points: listed(corners), ...colored("fill", rgba) });
    },
    disc(centre, rgba, radius) {
      const [cx, cy] = centre.map(rounded);
      add("circle", { cx, cy, r: rounded(radius), ...colored("fill", rgba) });
    },
    write(at, rgba, text, size, align, isUpright) {
      const [x, y] = at.map(rounded);
      const attributes = {
        x,
        y,
        dy: "0.32em",
        "font-size": rounded(size),
        "text-anchor": align === "center" ? "middle" : align,
        ...(isUpright && { transform: `rotate(-90 ${x} ${y})` }),
        ...colored("fill", rgba),
      };
      add("text", attributes, textNode(text));
    },
    document: () => `${new XMLSerializer().serializeToString(root)}\n`,
  };
}
