// Writing a plot as an SVG document.

import { drawAsSvg } from "../generated/plots/plots.js";
import { svg } from "../ui/dom.ts";
import { describe, type Sheet, type Viewport } from "./draw.ts";

/**
 * What the Rust side (crate/plots) calls. Lengths are in pixels, points come as x, y, x, y…, and
 * colours as 0xRRGGBBAA. The lists are views of wasm memory, good only during the call.
 */
interface SvgWriter {
  begin(width: number, height: number): void;
  stroke(points: Float64Array, rgba: number, width: number, dash: Float64Array): void;
  fill(corners: Float64Array, rgba: number): void;
  disc(centre: Float64Array, rgba: number, radius: number): void;
  /** The text is centred vertically on `at`. Upright text reads upwards. */
  write(
    at: Float64Array,
    rgba: number,
    text: string,
    size: number,
    anchor: "start" | "middle" | "end",
    isUpright: boolean,
  ): void;
}

const rounded = (value: number) => Math.round(100 * value) / 100;
const listed = (values: Float64Array) => values.map(rounded).join(" ");

/** XML has no way to write control characters, so they become spaces. */
const textNode = (text: string) => new Text(text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " "));

/** Drawing programs do not all read an opacity within the colour. */
function colored(attribute: "fill" | "stroke", rgba: number): Record<string, string | number> {
  const opacity = rounded((rgba & 0xff) / 0xff);
  return {
    [attribute]: `#${(rgba >>> 8).toString(16).padStart(6, "0")}`,
    ...(opacity < 1 && { [`${attribute}-opacity`]: opacity }),
  };
}

export function toSvg(viewport: Viewport, sheet: Sheet, title: string): string {
  const style = { "font-family": sheet.fontFamily, "stroke-linejoin": "round" };
  let root = svg("svg", {});
  const add = (...element: Parameters<typeof svg>) => root.append(svg(...element), "\n");
  const writer: SvgWriter = {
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
    write(at, rgba, text, size, anchor, isUpright) {
      const [x, y] = at.map(rounded);
      const attributes = {
        x,
        y,
        dy: "0.32em",
        "font-size": rounded(size),
        "text-anchor": anchor,
        ...(isUpright && { transform: `rotate(-90 ${x} ${y})` }),
        ...colored("fill", rgba),
      };
      add("text", attributes, textNode(text));
    },
  };
  drawAsSvg(writer, describe(viewport, sheet));
  return `${new XMLSerializer().serializeToString(root)}\n`;
}
