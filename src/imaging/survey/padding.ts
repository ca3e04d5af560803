/** Finds the part of a plane where nothing was recorded: unscanned tiles, a mask, the corners of a scan. */

import type { Plane } from "../../zarr/values.ts";
import { quantilesOf } from "../contrast/distribution.ts";
import type { Interval } from "../projection/plan.ts";

export interface Unpadded {
  /** Cut to `box`, with NaN for the padding that is left in it. */
  plane: Plane;
  box: { x: Interval; y: Interval };
  /** How many pixels are not padding. */
  area: number;
  /** The padding's value, unless there is none or it is NaN. */
  value?: number;
}

/** Padding comes in runs of one value that are at least this long, and so does what it surrounds. */
const RUN = 8;
const SAMPLED_ROWS = 64;
const MOST_SAMPLES = 4096;

export function withoutPadding(plane: Plane): Unpadded {
  const { width, height } = plane;
  let rest: Unpadded = { plane, box: { x: [0, width], y: [0, height] }, area: width * height };
  // A second value is common: the fill value of absent chunks, around a scan with a padding of its own.
  for (let round = 0; round < 3; round++) {
    const value = commonestRun(rest.plane, round === 0);
    if (value === undefined || !(Number.isNaN(value) || isPadding(rest.plane, value))) break;
    rest = masked(rest, value);
  }
  return rest;
}

/** The value that fills most of the long runs in some rows, if nearly all of it lies in such runs. */
function commonestRun({ data, width, height }: Plane, countsNaN: boolean): number | undefined {
  const mayHoldNaN = data instanceof Float32Array || data instanceof Float64Array;
  const inRuns = new Map<number, number>();
  const step = Math.ceil(height / SAMPLED_ROWS);
  for (let row = step >> 1; row < height; row += step) {
    for (let at = row * width, end = at + width; at < end; ) {
      // Any long run that starts within half a run from here has one value at both these places.
      if (!mayHoldNaN && at > end - width)
        while (at + RUN < end && data[at + RUN / 2 - 1] !== data[at + RUN - 1]) at += RUN / 2;
      const start = at;
      const value = data[at];
      if (countsNaN && Number.isNaN(value)) return value;
      for (at++; at < end && data[at] === value; ) at++;
      // A narrow margin runs down the frame's side.
      const isMargin =
        (start === end - width || at === end) && data[start + (row < RUN ? RUN : -RUN) * width] === value;
      if (at - start >= RUN || isMargin) inRuns.set(value, (inRuns.get(value) ?? 0) + at - start);
    }
  }
  const [value, count] = [...inRuns].reduce((most, other) => (other[1] > most[1] ? other : most), [0, 0]);
  let all = 0;
  for (let row = step >> 1; count > 0 && row < height; row += step)
    for (let at = row * width, end = at + width; at < end; at++) if (data[at] === value) all++;
  return count > 0.8 * all ? value : undefined;
}

/**
 * Tells padding from a background that happens to be constant. Data are cut off by padding, so they are as far
 * from its value at their edge as anywhere. They are recorded, so they vary. And they lie in tiles, or in one body.
 */
function isPadding({ data, width, height }: Plane, value: number): boolean {
  const [edges, insides] = [[] as number[], [] as number[]];
  const seen = { area: 0, runs: 0, cut: 0, aligned: 0, flat: 0, turns: 0 };
  const reach = { left: width, right: 0, top: height, bottom: 0 };
  const isData = (at: number): boolean => data[at] !== value && !Number.isNaN(data[at]);
  for (let y = 0; y < height; y++) {
    for (let at = y * width, end = at + width; at < end; at++) {
      if (!isData(at)) continue;
      const start = at;
      for (; at + 1 < end && isData(at + 1); at++) {
        if (data[at + 1] === data[at]) seen.flat++;
        else if (at > start && data[at] > data[at - 1] === data[at] > data[at + 1]) seen.turns++;
      }
      const [left, right] = [start - y * width, at + 1 - y * width];
      seen.area += right - left;
      seen.runs++;
      const startsLikeAbove = y > 0 && isData(start - width) && (left === 0 || !isData(start - width - 1));
      const endsLikeAbove = y > 0 && isData(at - width) && (right === width || !isData(at - width + 1));
      if (right - left < width) seen.cut++;
      if (right - left < width && startsLikeAbove && endsLikeAbove) seen.aligned++;
      reach.left = Math.min(reach.left, left);
      reach.right = Math.max(reach.right, right);
      reach.top = Math.min(reach.top, y);
      reach.bottom = y + 1;
      if (right - left < 4 || (edges.length > MOST_SAMPLES && seen.runs % 16 !== 0)) continue;
      // The outermost pixel may be a blend, in a smaller level.
      edges.push(Math.abs(data[seen.runs % 2 ? start + 1 : at - 1] - value));
      insides.push(Math.abs(data[start + ((((seen.runs * 0.618) % 1) * (right - left)) | 0)] - value));
    }
  }
  if (edges.length === 0 || seen.area < RUN * seen.runs || seen.flat > 0.8 * seen.area) return false;
  const [edge, inside] = [edges, insides].map((values) => quantilesOf(Float64Array.from(values))(0.5));
  const isTiled = seen.aligned >= 0.8 * seen.cut;
  const isOneBody = seen.area > 0.35 * (reach.right - reach.left) * (reach.bottom - reach.top);
  return isTiled || (edge > 0.5 * inside && isOneBody && seen.turns > 0.15 * seen.area);
}

function masked(outer: Unpadded, value: number): Unpadded {
  const { data, width, height } = outer.plane;
  let [left, right, top, bottom, area] = [width, 0, height, 0, 0];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      if (data[at] === value || Number.isNaN(data[at])) continue;
      if (x < left) left = x;
      if (x >= right) right = x + 1;
      if (y < top) top = y;
      bottom = y + 1;
      area++;
    }
  }
  if (area === 0) return { ...outer, area };
  const Type = data.BYTES_PER_ELEMENT < 4 || data instanceof Float32Array ? Float32Array : Float64Array;
  const cut = new Type((right - left) * (bottom - top));
  for (let y = top, to = 0; y < bottom; y++)
    for (let at = y * width + left; at < y * width + right; at++)
      cut[to++] = data[at] === value ? Number.NaN : data[at];
  const [x, y] = [outer.box.x[0], outer.box.y[0]];
  return {
    plane: { data: cut, width: right - left, height: bottom - top },
    box: { x: [x + left, x + right], y: [y + top, y + bottom] },
    area,
    value: Number.isNaN(value) ? outer.value : value,
  };
}
