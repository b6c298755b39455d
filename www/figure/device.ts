// What the Rust side (crate/plots) draws on, and the device for a canvas.

/**
 * Lengths are in CSS pixels, points come as x, y, x, y…, and colours as 0xRRGGBBAA.
 * The lists are views of wasm memory, good only during the call.
 */
export interface Device {
  /** Its own pixels to a CSS pixel. */
  ratio: number;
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
    align: "start" | "center" | "end",
    isUpright: boolean,
  ): void;
}

export const hexColor = (rgba: number) => `#${rgba.toString(16).padStart(8, "0")}`;

export function canvasDevice(canvas: HTMLCanvasElement, fontFamily: string, ratio: number): Device {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the browser gave no canvas to draw on");
  const trace = (points: Float64Array) => {
    context.beginPath();
    for (let index = 0; index < points.length; index += 2)
      context.lineTo(points[index], points[index + 1]);
  };
  const fillWith = (rgba: number) => {
    context.fillStyle = hexColor(rgba);
    context.fill();
  };
  return {
    ratio,
    begin(...size) {
      const [width, height] = size.map((length) => Math.round(length * ratio));
      if (canvas.width !== width || canvas.height !== height)
        Object.assign(canvas, { width, height });
      context.setTransform(ratio, 0, 0, ratio, 0, 0);
      context.lineJoin = "round";
      context.textBaseline = "middle";
    },
    stroke(points, rgba, width, dash) {
      trace(points);
      context.strokeStyle = hexColor(rgba);
      context.lineWidth = width;
      context.setLineDash(dash);
      context.stroke();
    },
    fill(corners, rgba) {
      trace(corners);
      fillWith(rgba);
    },
    disc([x, y], rgba, radius) {
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      fillWith(rgba);
    },
    write([x, y], rgba, text, size, align, isUpright) {
      context.fillStyle = hexColor(rgba);
      context.font = `${size}px ${fontFamily}`;
      context.textAlign = align;
      context.save();
      context.translate(x, y);
      if (isUpright) context.rotate(-Math.PI / 2);
      context.fillText(text, 0, 0);
      context.restore();
    },
  };
}
