import type { Random } from "./random.ts";

/** A square of light intensities or stain densities, where about 1 is bright. */
export class Plane {
  readonly size: number;
  readonly data: Float32Array;

  constructor(size: number) {
    this.size = size;
    this.data = new Float32Array(size * size);
  }

  /** Sets each pixel from its index and its present value. */
  fill(value: (index: number, old: number) => number): this {
    const { data } = this;
    for (let index = 0; index < data.length; index++) data[index] = value(index, data[index]);
    return this;
  }

  /** Adds the image of a point source. */
  spot(x: number, y: number, sigma: number, peak: number): void {
    const { size, data } = this;
    const reach = 2.8 * sigma;
    const [left, right] = [Math.max(0, Math.ceil(x - reach)), Math.min(size - 1, x + reach)];
    const falloff = -0.5 / (sigma * sigma);
    for (let row = Math.max(0, Math.ceil(y - reach)); row <= y + reach && row < size; row++) {
      for (let column = left; column <= right; column++) {
        data[row * size + column] += peak * Math.exp(falloff * ((column - x) ** 2 + (row - y) ** 2));
      }
    }
  }

  /** A nearly Gaussian blur whose cost does not grow with `sigma`: a recursive filter, run both ways twice. */
  blurred(sigma: number): Plane {
    const { size } = this;
    const result = new Plane(size);
    const { data } = result;
    data.set(this.data);
    const variance = (sigma * sigma) / 2;
    const keep = (1 + variance - Math.sqrt(1 + 2 * variance)) / variance;
    for (let pass = 0; pass < 2; pass++) {
      for (let start = 0; start < data.length; start += size) {
        for (let i = start + 1; i < start + size; i++) data[i] += keep * (data[i - 1] - data[i]);
        for (let i = start + size - 2; i >= start; i--) data[i] += keep * (data[i + 1] - data[i]);
      }
      for (let i = size; i < data.length; i++) data[i] += keep * (data[i - size] - data[i]);
      for (let i = data.length - size - 1; i >= 0; i--) data[i] += keep * (data[i + size] - data[i]);
    }
    return result;
  }

  /** As a lens shows it: a sharp core, and a share of haze from what is out of focus. */
  throughLens(sigma: number, haze: number): Plane {
    const glow = this.blurred(7).data;
    return this.blurred(sigma).fill((index, core) => core + haze * glow[index]);
  }
}

/** Smooth noise of mean 0 and deviation 1, with features about `grain` pixels in radius. */
export function texture(random: Random, size: number, grain: number): Float32Array {
  // Blurring leaves the borders rougher than the middle, so they are cut off.
  const margin = Math.ceil(3 * grain);
  const padded = size + 2 * margin;
  const noise = new Plane(padded);
  for (let i = 0; i < noise.data.length; i++) noise.data[i] = random.normal();
  const smooth = noise.blurred(grain).data;
  const result = new Float32Array(size * size);
  for (let row = 0; row < size; row++) {
    const start = (row + margin) * padded + margin;
    result.set(smooth.subarray(start, start + size), row * size);
  }
  let squares = 0;
  for (let i = 0; i < result.length; i++) squares += result[i] * result[i];
  const gain = Math.sqrt(result.length / squares);
  for (let i = 0; i < result.length; i++) result[i] *= gain;
  return result;
}

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function ramp(from: number, to: number, value: number): number {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

/** 1 at `centre`, and 0 from `width` away. */
export function band(centre: number, width: number, value: number): number {
  return ramp(width, 0, Math.abs(value - centre));
}
