/** The geometry that specimens are drawn from. All lengths are in pixels. */
import { texture } from "./plane.ts";
import type { Random } from "./random.ts";

export interface Point {
  x: number;
  y: number;
}

export interface Oval extends Point {
  radius: number;
  /** The long axis over the short one. */
  stretch: number;
  angle: number;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}

export function toward(from: Point, angle: number, length: number): Point {
  return { x: from.x + length * Math.cos(angle), y: from.y + length * Math.sin(angle) };
}

export function bearing(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** The index of the pixel nearest to a point. */
export function indexAt(size: number, { x, y }: Point): number {
  const clamp = (value: number): number => Math.min(size - 1, Math.max(0, Math.round(value)));
  return clamp(y) * size + clamp(x);
}

/** Points at least `gap` apart, up to a little past the edges. More `tries` a place pack them tighter. */
export function scatter(random: Random, size: number, gap: number, tries = 8): Point[] {
  const points: Point[] = [];
  const [low, high] = [-gap / 2, size + gap / 2];
  for (let left = tries * (size / gap + 1) ** 2; left > 0; left--) {
    const point = { x: random.between(low, high), y: random.between(low, high) };
    if (points.every((other) => distance(point, other) >= gap)) points.push(point);
  }
  return points;
}

/** Visits the pixels out to `reach` radii, each with its distance from the centre: 1 on the outline. */
export function eachInOval(
  size: number,
  oval: Oval,
  reach: number,
  visit: (index: number, r: number) => void,
): void {
  const long = oval.radius * Math.sqrt(oval.stretch);
  const short = oval.radius / Math.sqrt(oval.stretch);
  const [cos, sin] = [Math.cos(oval.angle), Math.sin(oval.angle)];
  const extent = long * reach;
  for (let y = Math.max(0, Math.ceil(oval.y - extent)); y < size && y <= oval.y + extent; y++) {
    for (let x = Math.max(0, Math.ceil(oval.x - extent)); x < size && x <= oval.x + extent; x++) {
      const along = ((x - oval.x) * cos + (y - oval.y) * sin) / long;
      const across = ((y - oval.y) * cos - (x - oval.x) * sin) / short;
      const r = Math.sqrt(along * along + across * across);
      if (r < reach) visit(y * size + x, r);
    }
  }
}

/** A path of one-pixel steps whose curvature drifts, as a filament's does. */
export function wander(random: Random, start: Point, heading: number, length: number, bend: number): Point[] {
  const path = [start];
  let [angle, curvature] = [heading, 0];
  for (let step = 0; step < length; step++) {
    curvature = 0.9 * curvature + bend * random.normal();
    angle += curvature;
    path.push(toward(path[step], angle, 1));
  }
  return path;
}

export interface Mosaic {
  /** For each pixel, the index of its site. */
  owner: Int32Array;
  /** For each pixel, how far inside its tile it lies: negative in the gaps that rounded corners leave. */
  depth: Float32Array;
}

/** Packed cells: a Voronoi diagram with wavy walls and round corners. A site's `lead` makes its tile larger. */
export function mosaic(
  size: number,
  sites: (Point & { lead?: number })[],
  { reach, rounding, warp }: { reach: number; rounding: number; warp: Warp },
): Mosaic {
  const owner = new Int32Array(size * size);
  const [first, second, third] = [0, 1, 2].map(() => new Float32Array(size * size).fill(reach));
  sites.forEach((site, id) => {
    const lead = site.lead ?? 0;
    const extent = reach + lead;
    for (let y = Math.max(0, Math.ceil(site.y - extent)); y < size && y < site.y + extent; y++) {
      for (let x = Math.max(0, Math.ceil(site.x - extent)); x < size && x < site.x + extent; x++) {
        const i = y * size + x;
        const d = Math.sqrt((x + warp.x[i] - site.x) ** 2 + (y + warp.y[i] - site.y) ** 2) - lead;
        if (d >= third[i]) continue;
        third[i] = Math.max(second[i], d);
        second[i] = Math.max(first[i], Math.min(second[i], d));
        if (d >= first[i]) continue;
        first[i] = d;
        owner[i] = id;
      }
    }
  });
  const depth = first.map((nearest, i) => {
    const overlap = Math.max(0, 1 - (third[i] - second[i]) / rounding);
    return (second[i] - (overlap * overlap * rounding) / 4 - nearest) / 2;
  });
  return { owner, depth };
}

export interface Warp {
  x: Float32Array;
  y: Float32Array;
}

export function warpField(random: Random, size: number, grain: number, amount: number): Warp {
  const shifts = (): Float32Array => texture(random, size, grain).map((value) => value * amount);
  return { x: shifts(), y: shifts() };
}
