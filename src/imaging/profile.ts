import { integerRange } from "../ngff/data-types.ts";
import type { DataType } from "../ngff/model.ts";
import { type Quantile, quantilesOf } from "./distribution.ts";
import type { Plane, Values } from "./values.ts";

/** What a plane's values are like, with hot pixels, zero padding and NaN left out. */
export interface Profile {
  quantile: Quantile;
  /** The brightest spot of more than one pixel. */
  peak: number;
  /** The standard deviation of the pixel-to-pixel noise. */
  noise: number;
  /** One value throughout, or none at all. */
  isFlat: boolean;
  /** Nothing but a camera's noise. */
  isEmpty: boolean;
  /** The background is not the dark end: bright field, EM or histology. */
  isBright: boolean;
}

const MOST_SAMPLES = 1 << 16;
/** The median difference between two values of Gaussian noise, in standard deviations. */
const MEDIAN_DIFFERENCE = 0.954;
/** Signal begins this many standard deviations from the background. A maximum of noise stays below it. */
export const SIGNAL_SIGMAS = 7;

export function profileOf(plane: Plane, dtype: DataType): Profile {
  const { peak, zeros } = survey(plane);
  const whole = measure(plane, dtype, peak, false);
  if (zeros === 0 || (whole.isFlat && peak === 0)) return whole;
  // Zeros are padding where the other values stand well clear of them. Otherwise they are the background.
  const rest = measure(plane, dtype, peak, true);
  const floor = rest.quantile(0.01);
  const standsClear = floor > 4 * Math.max(rest.noise, integerRange(dtype) ? 1 : 0);
  const isMask = (rest.isFlat || rest.isEmpty || rest.isBright) && zeros > 0.7 * plane.data.length;
  return standsClear && !rest.isFlat && !isMask ? rest : whole;
}

/** Looks at every pixel, since sampling would miss a few small spots. */
function survey({ data, width, height }: Plane): { peak: number; zeros: number } {
  let peak = Number.NEGATIVE_INFINITY;
  let zeros = 0;
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    if (value === 0) zeros++;
    if (value > peak && value !== Number.POSITIVE_INFINITY)
      peak = Math.max(peak, despeckled(data, i, width, height));
  }
  return { peak, zeros };
}

/** A pixel counts as no brighter than its neighbours bear out, both across and down. */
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

function measure({ data, width, height }: Plane, dtype: DataType, peak: number, skipZeros: boolean): Profile {
  let step = Math.ceil(data.length / MOST_SAMPLES);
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
    if (!Number.isFinite(value) || (skipZeros && value === 0)) continue;
    if ((count & 3) === 0 && i > 0 && Number.isFinite(data[i - 1])) {
      differences[differenceCount++] = Math.abs(value - data[i - 1]);
    }
    // Only outliers are held down: doing it to noise would narrow its spread.
    samples[count++] = value > peak ? despeckled(data, i, width, height) : value;
  }
  if (count === 0)
    return { quantile: () => 0, peak: 0, noise: 0, isFlat: true, isEmpty: false, isBright: false };

  const quantile = quantilesOf(samples.subarray(0, count));
  const median = quantile(0.5);
  const difference = differenceCount > 0 ? quantilesOf(differences.subarray(0, differenceCount))(0.5) : 0;
  const noise = difference / MEDIAN_DIFFERENCE;
  const isFlat = quantile(0) >= peak;
  const spread = (quantile(0.84) - quantile(0.16)) / 2;
  const above = peak - median;
  const below = median - quantile(0.001);
  // Noise varies as much between neighbours as across the plane, and has tails, but short ones.
  const isNoise =
    noise > 0 &&
    spread < 1.5 * noise &&
    Math.max(above, below) < SIGNAL_SIGMAS * noise &&
    above > 1.6 * spread;
  const typeMax = integerRange(dtype)?.[1] ?? Number.POSITIVE_INFINITY;
  const isLit = median > 0.15 * typeMax;
  const low = quantile(0.005);
  const position = (median - low) / (Math.min(peak, quantile(0.9995)) - low);
  const hasFewSpots = above > 4 * (quantile(0.995) - low);
  return {
    quantile,
    peak,
    noise,
    isFlat,
    isEmpty: isNoise && !isLit,
    isBright: isNoise || isFlat ? isLit : !(position < 0.36) && !hasFewSpots,
  };
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}
