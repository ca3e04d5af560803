import type { RenderedChannel } from "../ngff/rendering.ts";
import type { Plane } from "./values.ts";

/** Red, green and blue bytes, row by row. */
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
  for (const { plane, color, window, inverted } of layers) {
    const { data } = plane;
    const origin = inverted ? window.end : window.start;
    const gain = (inverted ? -255 : 255) / (window.end - window.start);
    for (let i = 0; i < levels.length; i++) levels[i] = (data[i] - origin) * gain;
    for (let part = 0; part < 3; part++) {
      const strength = Number.parseInt(color.slice(2 * part, 2 * part + 2), 16);
      if (strength > 0) (merge === "sum" ? addPart : raisePart)(rgb, part, levels, strength);
    }
  }
  return { data: new Uint8Array(rgb.buffer), width, height };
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
