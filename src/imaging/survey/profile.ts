import { integerRange } from "../../ngff/data-types.ts";
import type { DataType } from "../../ngff/model.ts";
import type { Plane, Values } from "../../zarr/values.ts";
import { type Quantile, quantilesOf } from "../contrast/distribution.ts";
import { type Unpadded, withoutPadding } from "./padding.ts";
import { greatestDivisor, structureOf } from "./structure.ts";

/** What a plane's values are like, with hot pixels and padding left out. */
export interface Profile {
  quantile: Quantile;
  /** From 0 to 1: see `structureOf`. */
  structure: number;
  /** Around all that is not padding, and the share of the plane that is not. */
  box: Unpadded["box"];
  coverage: number;
  /** The padding's value, if it is a number. */
  padding?: number;
  /** The brightest spot of more than one pixel. */
  peak: number;
  /** The brightest pixel, hot or not. */
  greatest: number;
  /** The standard deviation of the pixel-to-pixel noise. */
  noise: number;
  /** One value throughout but for lone pixels, or none at all. */
  isFlat: boolean;
  /** Nothing but a camera's noise. */
  isNoise: boolean;
  /** Nothing but noise, at the dark end of the type's range. */
  isEmpty: boolean;
  /** The background is not the dark end: bright field, EM or histology. */
  isBright: boolean;
}

/** Of a plane between these sizes, about a third is sampled. */
const SAMPLES = { least: 1 << 12, most: 1 << 16 };
/** Uneven lighting gives a blank frame a little structure. */
const MOST_STRUCTURE_OF_NOISE = 0.2;
/** A plane with fewer pixels is too small to be called noise. */
const LEAST_JUDGED = 144;
/** The median difference between two values of Gaussian noise, in standard deviations. */
const MEDIAN_DIFFERENCE = 0.954;
/** Signal begins this many standard deviations from the background. A maximum of noise stays below it. */
export const SIGNAL_SIGMAS = 7;

const profiles = new WeakMap<Plane, Profile>();

/** The survey and the drawing often ask about the same plane, so the answer is kept with it. */
export function profileOf(plane: Plane, dtype: DataType): Profile {
  const known = profiles.get(plane);
  if (known) return known;
  const { plane: rest, box, area, value } = withoutPadding(plane);
  let profile: Profile = { ...measure(rest, dtype), box, coverage: area / plane.data.length, padding: value };
  // A small shape that holds nothing but noise is itself the specimen, as in a thresholded image.
  const isShape = profile.isNoise && area < 0.9 * rest.data.length && profile.coverage < 0.3;
  // So is what saturates the detector, over a background with nothing in it.
  const isSaturated = profile.structure === 0 && value !== undefined && value > profile.greatest;
  if (value !== undefined && (isShape || isSaturated))
    profile = { ...measure(plane, dtype), box: { x: [0, plane.width], y: [0, plane.height] }, coverage: 1 };
  profiles.set(plane, profile);
  return profile;
}

export function hasSignal({ isEmpty, isFlat }: Profile): boolean {
  return !isEmpty && !isFlat;
}

/** Lone pixels stand out of a flat or empty plane. They may be hot pixels, or spots shrunk to one pixel. */
export function hasSpecks({ greatest, quantile, noise, isFlat }: Profile): boolean {
  return greatest - quantile(0.5) > (isFlat ? 0 : 1.5 * SIGNAL_SIGMAS * noise);
}

/** Bright, and nowhere near dark, unlike a field that is crowded with fluorescence. Phase lies on both sides of 0. */
export function isTransmitted({ isBright, isFlat, quantile }: Profile): boolean {
  return isBright && !isFlat && (quantile(0.01) > 0.25 * quantile(0.5) || quantile(0.25) < 0);
}

/** Looks at every pixel, since sampling would miss a few small spots. */
function scanPixels({ data, width, height }: Plane): Pick<Profile, "peak" | "greatest"> {
  let peak = Number.NEGATIVE_INFINITY;
  let greatest = peak;
  for (let i = nextAbove(data, 0, peak); i < data.length; i = nextAbove(data, i + 1, peak)) {
    if (data[i] === Number.POSITIVE_INFINITY) continue;
    greatest = Math.max(greatest, data[i]);
    const supported = despeckled(data, i, width, height);
    if (supported > peak) peak = supported;
  }
  return { peak, greatest };
}

/** Nearly all of a scan's time is spent here, so it has a loop of its own, four values to a turn. */
function nextAbove(data: Values, start: number, limit: number): number {
  let at = start;
  for (const last = data.length - 4; at <= last; at += 4)
    if (data[at] > limit || data[at + 1] > limit || data[at + 2] > limit || data[at + 3] > limit) break;
  while (at < data.length && !(data[at] > limit)) at++;
  return at;
}

/** Removes hot pixels: a value is capped by its brighter neighbour across, and by its brighter one down. */
function despeckled(data: Values, index: number, width: number, height: number): number {
  let value = data[index];
  // The outermost pixels of a row have the next row's ends as neighbours, which does no harm.
  if (width > 4 && height > 4) {
    const across = brighter(data, index, 1);
    const down = brighter(data, index, width);
    if (across < value) value = across;
    if (down < value) value = down;
  }
  return value;
}

function brighter(data: Values, index: number, step: number): number {
  const before = data[index >= step ? index - step : index + step];
  const after = data[index + step < data.length ? index + step : index - step];
  return before > after || Number.isNaN(after) ? before : after;
}

function measure(plane: Plane, dtype: DataType): Omit<Profile, "box" | "coverage"> {
  const { peak, greatest } = scanPixels(plane);
  const { data, width, height } = plane;
  let step = Math.max(
    Math.min(3, Math.ceil(data.length / SAMPLES.least)),
    Math.ceil(data.length / SAMPLES.most),
  );
  // A step that shares a factor with the width would sample only some columns.
  while (step > 1 && greatestDivisor(step, width) > 1) step++;
  const Type = data.constructor as new (length: number) => Values;
  const samples = new Type(Math.ceil(data.length / step));
  const isFloat = data instanceof Float32Array || data instanceof Float64Array;
  const differences = new (isFloat ? Float64Array : Uint32Array)((samples.length >> 2) + 1);
  let count = 0;
  let differenceCount = 0;
  for (let i = 0; i < data.length; i += step) {
    const value = data[i];
    if (!Number.isFinite(value)) continue;
    if ((count & 3) === 0 && i > 0 && Number.isFinite(data[i - 1])) {
      differences[differenceCount++] = Math.abs(value - data[i - 1]);
    }
    // Only outliers are despeckled, since despeckling noise would narrow its spread.
    samples[count++] = value > peak ? despeckled(data, i, width, height) : value;
  }
  if (count === 0)
    return {
      quantile: () => 0,
      structure: 0,
      peak: 0,
      greatest: 0,
      noise: 0,
      isFlat: true,
      isNoise: false,
      isEmpty: false,
      isBright: false,
    };

  const quantile = quantilesOf(samples.subarray(0, count));
  const median = quantile(0.5);
  const difference = differenceCount > 0 ? quantilesOf(differences.subarray(0, differenceCount))(0.5) : 0;
  const range = integerRange(dtype);
  // A detector that counts a photon now and then has noise, though most neighbours are equal.
  const noise = Math.max(difference / MEDIAN_DIFFERENCE, range ? 0.5 : 0);
  const isFlat = quantile(0) >= peak;
  const spread = (quantile(0.84) - quantile(0.16)) / 2;
  const above = peak - median;
  const below = median - quantile(0.001);
  const structure = structureOf(plane, median, peak, greatest);
  // Noise varies as much between neighbours as across the plane, and has tails, but short ones.
  const isNoise =
    !isFlat &&
    spread < 1.5 * noise &&
    Math.max(above, below) < SIGNAL_SIGMAS * noise &&
    (above + below > 3.5 * spread || (range !== undefined && spread <= 1)) &&
    data.length >= LEAST_JUDGED &&
    structure < MOST_STRUCTURE_OF_NOISE;
  const typeMax = range?.[1] ?? Number.POSITIVE_INFINITY;
  const isLit = median > 0.15 * typeMax;
  const low = quantile(0.005);
  const position = (median - low) / (Math.min(peak, quantile(0.9995)) - low);
  const hasFewSpots = above > 4 * (quantile(0.995) - low);
  return {
    quantile,
    structure,
    peak,
    greatest,
    noise,
    isFlat,
    isNoise,
    isEmpty: isNoise && !isLit,
    isBright: isNoise || isFlat ? isLit : !(position < 0.36) && !hasFewSpots,
  };
}
