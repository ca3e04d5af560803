/** Synthetic specimens, each a value for every pixel. */
import { Random } from "../../scripts/examples/random.ts";

export const EDGE = 96;

export function noise(seed = "noise"): (mean: number, sigma: number) => number {
  const random = new Random(seed);
  return (mean, sigma) => mean + sigma * random.normal();
}

/** Discs on a lattice that cover a fifth of the plane. One is centred on 12, 12; 0, 0 is background. */
export function inCell(y: number, x: number): boolean {
  return Math.hypot((x % 24) - 12, (y % 24) - 12) < 6;
}

export function fluorescence(signal = 1000, seed = "fluorescence"): (y: number, x: number) => number {
  const vary = noise(seed);
  return (y, x) => vary(inCell(y, x) ? 100 + signal : 100, 5);
}

/** Dark cells with bright rims on grey, which move from plane to plane. */
export function brightField(): (z: number, y: number, x: number) => number {
  const vary = noise("bright field");
  return (z, y, x) => vary(inCell(y, x + 5 * z) ? 70 : inCell(y + 2, x + 5 * z) ? 200 : 150, 3);
}

export const STAIN = [120, 60, 160];
export const GLASS = [245, 243, 244];

export function histology(c: number, y: number, x: number): number {
  return (inCell(y, x) ? STAIN : GLASS)[c];
}

export function omero(channels: object[], rdefs: object = {}) {
  return { omero: { channels, rdefs } };
}
