import type { RenderedChannel } from "../ngff/rendering.ts";
import type { Plane } from "./values.ts";

/** Row by row: red, green and blue bytes, or one byte of grey. */
export interface Raster {
  data: Uint8Array;
  width: number;
  height: number;
}

export type Layer = Pick<RenderedChannel, "color" | "window" | "inverted"> & { plane: Plane };

/** Writes the levels, 0 to 255, of the pixels from `first` on. */
type Leveller = (levels: Uint8ClampedArray, first: number, count: number) => void;

/** Pixels are drawn this many at a time, which stay in the processor's cache. */
const RUN = 1 << 13;
const runLevels = new Uint8ClampedArray(RUN);
/** Red, green and blue in ten bits each, so that one addition adds all three. */
const runColors = new Int32Array(RUN);
const CARRIES = 0x10040100;
const COLOR_BITS = 0x0ff3fcff;
const TABLE_SIZE = 1 << 16;

/** Tints each plane and merges them: by their sum, as viewers do, or by their maximum. NaN is black. */
export function composite(layers: Layer[], merge: "sum" | "max"): Raster {
  const { width, height } = layers[0].plane;
  const data = new Uint8Array(width * height * 3);
  const prepared = layers.map((layer) => ({ level: levellerOf(layer), tints: tintsOf(layer.color) }));
  for (let first = 0; first < width * height; first += RUN) {
    const count = Math.min(RUN, width * height - first);
    runColors.fill(0);
    for (const { level, tints } of prepared) {
      level(runLevels, first, count);
      (merge === "sum" ? addRun : raiseRun)(tints, count);
    }
    unpackRun(data, 3 * first, count);
  }
  return { data, width, height };
}

/** A plane through its window, in grey. */
export function levelsOf(layer: Layer): Raster {
  const { width, height } = layer.plane;
  const levels = new Uint8ClampedArray(width * height);
  levellerOf(layer)(levels, 0, levels.length);
  return { data: new Uint8Array(levels.buffer), width, height };
}

export function partsOf({ data, width, height }: Raster): 1 | 3 {
  return data.length === width * height ? 1 : 3;
}

function levellerOf({ plane: { data }, window, inverted }: Layer): Leveller {
  const origin = inverted ? window.end : window.start;
  const gain = (inverted ? -255 : 255) / (window.end - window.start);
  const size = data instanceof Uint8Array ? 256 : data instanceof Uint16Array ? TABLE_SIZE : undefined;
  if (!size || data.length < 2 * size) {
    return (levels, first, count) => {
      for (let i = 0; i < count; i++) levels[i] = (data[first + i] - origin) * gain;
    };
  }
  const table = new Uint8ClampedArray(size);
  for (let value = 0; value < size; value++) table[value] = (value - origin) * gain;
  return (levels, first, count) => lookUp(table, data, first, count, new Uint8Array(levels.buffer));
}

function lookUp(
  table: Uint8ClampedArray,
  data: Plane["data"],
  first: number,
  count: number,
  levels: Uint8Array,
): void {
  for (let i = 0; i < count; i++) levels[i] = table[data[first + i]];
}

/** By level: `level × strength / 255`, rounded, for each of the three parts. */
function tintsOf(color: string): Int32Array {
  const tints = new Int32Array(256);
  for (let part = 0; part < 3; part++) {
    const strength = Number.parseInt(color.slice(2 * part, 2 * part + 2), 16);
    for (let level = 0; level < 256; level++)
      tints[level] |= ((level * strength * 257 + 32896) >>> 16) << (10 * part);
  }
  return tints;
}

function addRun(tints: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const sum = runColors[i] + tints[runLevels[i]];
    // A part that went past 255 is set to 255.
    const carries = sum & CARRIES;
    runColors[i] = (sum | (carries - (carries >> 8))) & COLOR_BITS;
  }
}

function raiseRun(tints: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const old = runColors[i];
    const tint = tints[runLevels[i]];
    runColors[i] =
      Math.max(old & 0xff, tint & 0xff) |
      Math.max(old & (0xff << 10), tint & (0xff << 10)) |
      Math.max(old & (0xff << 20), tint & (0xff << 20));
  }
}

function unpackRun(rgb: Uint8Array, start: number, count: number): void {
  for (let i = 0, at = start; i < count; i++, at += 3) {
    const color = runColors[i];
    rgb[at] = color;
    rgb[at + 1] = color >> 10;
    rgb[at + 2] = color >> 20;
  }
}
