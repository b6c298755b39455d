// Joins screenshots into one animated PNG (https://www.w3.org/TR/png-3/#apng-frame-based-animation).
// It stays small by using one palette, and by storing only the pixels that each frame changes.

import { crc32, deflateSync, inflateSync } from "node:zlib";

const SIGNATURE = Buffer.from([137, 80, 78, 71, 13, 10, 26, 10]);

/** The palette's entry for a pixel that is as in the frame before. */
const UNCHANGED = 0;
const COLORS = 63;

/** @typedef {{ width: number, height: number, pixels: Uint32Array }} Picture Each pixel is 0xRRGGBB. */

/**
 * What each of PNG's five filters predicts from the bytes to the left, above, and above left.
 * @type {((left: number, up: number, corner: number) => number)[]}
 */
const PREDICTORS = [
  () => 0,
  (left) => left,
  (_, up) => up,
  (left, up) => (left + up) >> 1,
  (left, up, corner) => {
    const distance = (/** @type {number} */ byte) => Math.abs(left + up - corner - byte);
    if (distance(left) <= Math.min(distance(up), distance(corner))) return left;
    return distance(up) <= distance(corner) ? up : corner;
  },
];

/**
 * Reads a screenshot: a PNG of 8-bit colour, with or without alpha.
 * @param {Buffer} png
 * @returns {Picture}
 */
function decode(png) {
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const channels = png[25] === 6 ? 4 : 3;
  const parts = [];
  for (let at = SIGNATURE.length; at < png.length; at += png.readUInt32BE(at) + 12) {
    if (png.toString("latin1", at + 4, at + 8) === "IDAT")
      parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  const bytes = inflateSync(Buffer.concat(parts));
  const stride = 1 + channels * width;
  const pixels = new Uint32Array(width * height);
  let above = Buffer.alloc(stride - 1);
  for (let y = 0; y < height; y++) {
    const predict = PREDICTORS[bytes[y * stride]];
    const row = bytes.subarray(y * stride + 1, (y + 1) * stride);
    for (let i = 0; i < row.length; i++) {
      const isFirst = i < channels;
      row[i] += predict(
        isFirst ? 0 : row[i - channels],
        above[i],
        isFirst ? 0 : above[i - channels],
      );
    }
    for (let x = 0; x < width; x++) pixels[y * width + x] = row.readUIntBE(x * channels, 3);
    above = row;
  }
  return { width, height, pixels };
}

/** @param {number} color */
const channelsOf = (color) => [color >> 16, (color >> 8) & 255, color & 255];

/**
 * @param {number} first
 * @param {number} second
 */
function distanceBetween(first, second) {
  const other = channelsOf(second);
  return Math.hypot(...channelsOf(first).map((channel, index) => channel - other[index]));
}

/**
 * Picks colours in turn: always the one whose pixels are, in all, worst served by those before it.
 * @param {Picture[]} pictures
 * @returns {{ palette: number[], entryOf: Map<number, number> }}
 */
function choosePalette(pictures) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const { pixels } of pictures)
    for (const color of pixels) counts.set(color, (counts.get(color) ?? 0) + 1);
  const colors = [...counts].map(([color, count]) => ({ color, count, entry: 0, error: 1000 }));
  const palette = [0];
  while (palette.length <= COLORS) {
    const worst = colors.reduce((a, b) => (b.count * b.error > a.count * a.error ? b : a));
    for (const each of colors) {
      const error = distanceBetween(each.color, worst.color);
      if (error < each.error) Object.assign(each, { error, entry: palette.length });
    }
    palette.push(worst.color);
  }
  return { palette, entryOf: new Map(colors.map(({ color, entry }) => [color, entry])) };
}

/** @param {number[]} values */
function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

/**
 * @param {string} type
 * @param {Buffer[]} parts
 */
function chunk(type, ...parts) {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([words(body.length - 4), body, words(crc32(body))]);
}

/**
 * A picture that loops for ever. A viewer that cannot animate it shows the first frame.
 * @param {{ png: Buffer, ms: number }[]} frames
 */
export function animatedPng(frames) {
  const pictures = frames.map(({ png }) => decode(png));
  const { width, height } = pictures[0];
  const { palette, entryOf } = choosePalette(pictures);
  const eightBitPalette = Buffer.from([8, 3, 0, 0, 0]);
  const chunks = [
    chunk("IHDR", words(width, height), eightBitPalette),
    chunk("acTL", words(frames.length, 0)),
    chunk("PLTE", Buffer.from(palette.flatMap(channelsOf))),
    chunk("tRNS", Buffer.from([0])),
  ];
  const shown = new Uint8Array(width * height);
  let sequence = 0;
  for (const [index, { pixels }] of pictures.entries()) {
    // Each row starts with the byte for its filter, which is none.
    const rows = Buffer.alloc((width + 1) * height);
    for (const [at, color] of pixels.entries()) {
      const entry = entryOf.get(color) ?? UNCHANGED;
      rows[at + 1 + Math.floor(at / width)] = entry === shown[at] ? UNCHANGED : entry;
      shown[at] = entry;
    }
    const data = deflateSync(rows, { level: 9 });
    // The delay is a fraction of two 16-bit numbers.
    const delay = words(frames[index].ms * 2 ** 16 + 1000);
    const keepAndDrawOver = Buffer.from([0, 1]);
    chunks.push(chunk("fcTL", words(sequence++, width, height, 0, 0), delay, keepAndDrawOver));
    chunks.push(index === 0 ? chunk("IDAT", data) : chunk("fdAT", words(sequence++), data));
  }
  return Buffer.concat([SIGNATURE, ...chunks, chunk("IEND")]);
}
