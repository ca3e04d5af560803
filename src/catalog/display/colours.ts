/** From six hex digits, with or without a `#`. */
export function rgbOf(hex: string): number[] {
  return (hex.match(/\w\w/g) ?? []).map((digits) => Number.parseInt(digits, 16));
}

/** As WCAG defines it. */
export function luminanceOf(rgb: number[]): number {
  const [red, green, blue] = rgb
    .map((value) => value / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** For label images, on the static picture and in the live view alike. */
export const OUTLINE_COLORS = ["FFE14D", "FF7A33", "33E0FF", "FF5CE1"];
