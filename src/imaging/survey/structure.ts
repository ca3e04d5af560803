import type { Plane } from "../../zarr/values.ts";
import { GOLDEN_STEP } from "./scatter.ts";

/** Of a plane between these sizes, a quarter is sampled. */
const PAIRS = { least: 1 << 12, most: 1 << 13 };
/** How far apart those further pixels lie: a share of the plane's edge, but at least some pixels. */
const FAR = { share: 1 / 20, pixels: 6 };
/** What a few spots count for. A sample misses most of them, so they are known by the plane's peak. */
const SPOTS = { sigmas: 12, score: 0.5 };
/** Lone bright pixels may be spots in a small level, or hot pixels. They count for little more than nothing. */
const SPECKS_SCORE = 0.1;

/**
 * The one measure by which pictures are compared: how well neighbouring pixels agree, from 0 for noise or one
 * value to 1. Neighbours are compared with pixels a little further apart, so that scale, offset and the smooth
 * shading of uneven light do not change it.
 * NaN is left out, and hot pixels are capped at `peak`.
 */
export function structureOf(
  { data, width, height }: Plane,
  median: number,
  peak: number,
  greatest: number,
): number {
  // A line of pixels has neighbours in one direction only.
  const right = width > 1 ? 1 : width;
  const below = height > 1 ? width : 1;
  const last = data.length - Math.max(right, below);
  const count = Math.min(last, Math.max(PAIRS.least, Math.min(PAIRS.most, last >> 2)));
  const stride = count === last ? 1 : strideThrough(last);
  const reach = Math.max(FAR.pixels, Math.round(FAR.share * Math.max(width, height)));
  let pairs = 0;
  let farPairs = 0;
  let far = 0;
  let across = 0;
  let down = 0;
  for (let nth = 0, at = 0; nth < count; nth++, at += at + stride < last ? stride : stride - last) {
    const own = capped(data[at], peak);
    const sideways = own - capped(data[at + right], peak);
    const downwards = own - capped(data[at + below], peak);
    if (!Number.isFinite(sideways + downwards) || (width > 1 && at % width === width - 1)) continue;
    pairs++;
    across += sideways * sideways;
    down += downwards * downwards;
    // The distance varies, since a regular specimen repeats itself at some.
    const distance = (reach >> 1) + ((nth >> 1) % (reach + 1));
    const other = at + distance * (nth & 1 ? below : right);
    const apart = own - capped(data[other < data.length ? other : other % data.length], peak);
    if (!Number.isFinite(apart)) continue;
    far += apart * apart;
    farPairs++;
  }
  if (pairs === 0) return 0;
  const variance = far / (2 * farPairs);
  // The worse direction counts, since a detector's noise often runs along its rows.
  const noise = Math.max(across, down) / (2 * pairs);
  const agreement = variance > 0 ? 1 - noise / variance : 0;
  const bar = SPOTS.sigmas * Math.sqrt(noise);
  const ofSpots = peak - median > bar ? SPOTS.score : greatest - median > bar ? SPECKS_SCORE : 0;
  // Less than this comes by chance.
  return Math.max(agreement > Math.min(0.5, 4 / Math.sqrt(pairs)) ? agreement : 0, ofSpots);
}

/** NaN stays NaN. */
function capped(value: number, peak: number): number {
  // biome-ignore lint/complexity/useMathMinMax: it is slower, as it tells 0 from -0
  return value > peak ? peak : value;
}

/** A golden step that visits no place twice. */
export function strideThrough(length: number): number {
  let stride = Math.round(GOLDEN_STEP * length);
  while (greatestDivisor(stride, length) > 1) stride++;
  return stride;
}

export function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}
