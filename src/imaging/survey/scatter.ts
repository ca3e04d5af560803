/** Steps of the golden ratio fall on no lattice that a specimen or a plate might share. */
export const GOLDEN_STEP = 0.6180339887498949;

/** The `nth` of any number of places that are spread evenly over a length. */
export function scattered(nth: number, length: number): number {
  return Math.floor(((nth * GOLDEN_STEP) % 1) * length);
}
