const NAMED = new Map(
  Object.entries({
    red: "FF0000",
    green: "00FF00",
    lime: "00FF00",
    blue: "0000FF",
    cyan: "00FFFF",
    magenta: "FF00FF",
    yellow: "FFFF00",
    orange: "FF8000",
    white: "FFFFFF",
    gray: "FFFFFF",
    grey: "FFFFFF",
    grays: "FFFFFF",
  }),
);

export const WHITE = "FFFFFF";
/** Green and magenta, then cyan, magenta and yellow, stay apart in the common kinds of colour blindness. */
const PAIR = ["00FF00", "FF00FF"];
const MANY = ["00FFFF", "FF00FF", "FFFF00", "0072FF", "E69F00", "009E73", "D55E00", "CC79A7"];

export function defaultColor(index: number, count: number): string {
  if (count === 1) return WHITE;
  return count === 2 ? PAIR[index] : MANY[index % MANY.length];
}

/** Six upper-case hex digits from any usual spelling: `#0f0`, `00FF00FF`, `green`, `[0, 255, 0]`. */
export function parseColor(value: unknown): string | undefined {
  if (Array.isArray(value)) {
    const parts = value.slice(0, 3).map(Number);
    if (parts.length < 3 || !parts.every((part) => part >= 0 && part <= 255)) return undefined;
    const factor = parts.every((part) => part <= 1) ? 255 : 1;
    return hex(parts.reduce((sum, part) => sum * 256 + Math.round(part * factor), 0));
  }
  if (typeof value === "number") return value >= 0 && value <= 0xffffff ? hex(value) : colorFromRgba(value);
  if (typeof value !== "string") return undefined;
  const text = value.trim().toLowerCase();
  const digits = text.replace(/^(#|0x)/, "").toUpperCase();
  if (/^[0-9A-F]{6}([0-9A-F]{2})?$/.test(digits)) return digits.slice(0, 6);
  if (/^[0-9A-F]{3}$/.test(digits)) return digits.replace(/./g, "$&$&");
  return NAMED.get(text.replace(/\.lut$/, ""));
}

/** OME-XML's colour: RGBA in a signed 32-bit integer. */
export function colorFromRgba(rgba: number): string {
  return hex(rgba >>> 8);
}

function hex(rgb: number): string {
  return Math.round(rgb).toString(16).toUpperCase().padStart(6, "0");
}
