import type { RenderedChannel } from "../ngff/rendering.ts";
import type { Plane } from "./values.ts";

/** Row by row: red, green and blue bytes, or one byte of grey. */
export interface Raster {
  data: Uint8Array;
  width: number;
  height: number;
}

export type Layer = Pick<RenderedChannel, "color" | "window" | "inverted"> & { plane: Plane };

/** Tints each plane and merges them: by their sum, as viewers do, or by their maximum. NaN is black. */
export function composite(layers: Layer[], merge: "sum" | "max"): Raster {
  const { width, height } = layers[0].plane;
  const rgb = new Uint8ClampedArray(width * height * 3);
  const levels = new Uint8ClampedArray(width * height);
  for (const layer of layers) {
    const { color } = layer;
    applyWindow(layer, levels);
    for (let part = 0; part < 3; part++) {
      const strength = Number.parseInt(color.slice(2 * part, 2 * part + 2), 16);
      if (strength > 0) (merge === "sum" ? addPart : raisePart)(rgb, part, levels, strength);
    }
  }
  return { data: new Uint8Array(rgb.buffer), width, height };
}

/** A plane through its window, in grey. */
export function levelsOf(layer: Layer): Raster {
  const { width, height } = layer.plane;
  const levels = new Uint8ClampedArray(width * height);
  applyWindow(layer, levels);
  return { data: new Uint8Array(levels.buffer), width, height };
}

export function partsOf({ data, width, height }: Raster): 1 | 3 {
  return data.length === width * height ? 1 : 3;
}

function applyWindow({ plane: { data }, window, inverted }: Layer, levels: Uint8ClampedArray): void {
  const origin = inverted ? window.end : window.start;
  const gain = (inverted ? -255 : 255) / (window.end - window.start);
  for (let i = 0; i < levels.length; i++) levels[i] = (data[i] - origin) * gain;
}

/** `level × strength / 255`, rounded, in integers. */
function tint(level: number, strength: number): number {
  return (level * strength * 257 + 32896) >>> 16;
}

function addPart(rgb: Uint8ClampedArray, part: number, levels: Uint8ClampedArray, strength: number): void {
  for (let i = 0, at = part; i < levels.length; i++, at += 3) rgb[at] += tint(levels[i], strength);
}

function raisePart(rgb: Uint8ClampedArray, part: number, levels: Uint8ClampedArray, strength: number): void {
  for (let i = 0, at = part; i < levels.length; i++, at += 3)
    rgb[at] = Math.max(rgb[at], tint(levels[i], strength));
}
