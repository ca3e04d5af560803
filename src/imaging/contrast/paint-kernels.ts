/** The three steps from values to colours, for one run of pixels. They work on buffers of their own. */
import { advanced, compileSimd, heapOf } from "../simd.ts";

/** Pixels are drawn this many at a time, which stay in the processor's cache. */
export const RUN = 1 << 12;

export interface Painter {
  values: Uint16Array;
  levels: Uint8ClampedArray;
  /** A run of red, one of green and one of blue. */
  parts: Int16Array;
  rgb: Uint8ClampedArray;
  /** From `values` to `levels`. */
  window(count: number, origin: number, gain: number): void;
  /** Both tint `levels` and merge them into one of the `parts`. A strength of 1 is 2 to the 15th, less one. */
  sum(count: number, part: number, strength: number): void;
  max(count: number, part: number, strength: number): void;
  /** From `parts` to `rgb`. */
  pack(count: number): void;
}

const AT = { values: 0, levels: 2 * RUN, parts: 3 * RUN, rgb: 9 * RUN, end: 12 * RUN };
const TWICE = "(i32.shl (local.get $at) (i32.const 1))";

function eachVector(step: number, body: string): string {
  return `(loop $next ${body} (br_if $next (i32.lt_u ${advanced("at", step)} (local.get $count))))`;
}

function windowText(): string {
  // Adding 2 to the 23rd rounds a float, and leaves the whole number in its lowest bits.
  const four = (nth: number): string => `
    (i32x4.sub (f32x4.add (local.get $round) (f32x4.pmax (v128.const f32x4 0 0 0 0) (f32x4.mul (local.get $gains)
      (f32x4.sub (f32x4.convert_i32x4_s (v128.load16x4_u offset=${AT.values + 8 * nth} ${TWICE})) (local.get $origins)))))
      (local.get $round))`;
  const eight = (nth: number): string => `(i16x8.narrow_i32x4_s ${four(2 * nth)} ${four(2 * nth + 1)})`;
  return `
    (func (export "window") (param $count i32) (param $origin f32) (param $gain f32)
      (local $at i32) (local $origins v128) (local $gains v128) (local $round v128)
      (local.set $origins (f32x4.splat (local.get $origin)))
      (local.set $gains (f32x4.splat (local.get $gain)))
      (local.set $round (f32x4.splat (f32.const ${2 ** 23})))
      ${eachVector(16, `(v128.store offset=${AT.levels} (local.get $at) (i8x16.narrow_i16x8_u ${eight(0)} ${eight(1)}))`)})`;
}

function mergeText(name: string, instruction: string): string {
  const body = `
    (local.set $to (i32.add (i32.mul (local.get $part) (i32.const ${2 * RUN})) ${TWICE}))
    (v128.store offset=${AT.parts} (local.get $to) (i16x8.${instruction} (v128.load offset=${AT.parts} (local.get $to))
      (i16x8.q15mulr_sat_s (v128.load8x8_u offset=${AT.levels} (local.get $at)) (local.get $strengths))))`;
  return `
    (func (export "${name}") (param $count i32) (param $part i32) (param $strength i32)
      (local $at i32) (local $to i32) (local $strengths v128)
      (local.set $strengths (i16x8.splat (local.get $strength)))
      ${eachVector(8, body)})`;
}

function packText(): string {
  const loads = ["red", "green", "blue"].map((name, part) => {
    const eight = (nth: number): string => `(v128.load offset=${AT.parts + 2 * RUN * part + 16 * nth} ${TWICE})`;
    return `(local.set $${name} (i8x16.narrow_i16x8_u ${eight(0)} ${eight(1)}))`;
  });
  // Sixteen pixels fill three vectors. Each takes its reds and greens first, and then its blues.
  const stores = [0, 16, 32].map((first) => {
    const lanes = Array.from({ length: 16 }, (_, lane) => [Math.floor((first + lane) / 3), (first + lane) % 3]);
    const redsAndGreens = lanes.map(([pixel, part]) => (part === 1 ? 16 + pixel : pixel));
    const blues = lanes.map(([pixel, part], lane) => (part === 2 ? 16 + pixel : lane));
    return `(v128.store offset=${AT.rgb + first} (i32.mul (local.get $at) (i32.const 3)) (i8x16.shuffle ${blues.join(" ")}
      (i8x16.shuffle ${redsAndGreens.join(" ")} (local.get $red) (local.get $green)) (local.get $blue)))`;
  });
  return `
    (func (export "pack") (param $count i32) (local $at i32) (local $red v128) (local $green v128) (local $blue v128)
      ${eachVector(16, [...loads, ...stores].join(" "))})`;
}

function buffersIn(memory: ArrayBuffer): Pick<Painter, "values" | "levels" | "parts" | "rgb"> {
  return {
    values: new Uint16Array(memory, AT.values, RUN),
    levels: new Uint8ClampedArray(memory, AT.levels, RUN),
    parts: new Int16Array(memory, AT.parts, 3 * RUN),
    rgb: new Uint8ClampedArray(memory, AT.rgb, 3 * RUN),
  };
}

export function simdPainter(): Painter | undefined {
  const simd = compileSimd<Pick<Painter, "window" | "sum" | "max" | "pack">>(
    windowText() + mergeText("sum", "add_sat_s") + mergeText("max", "max_s") + packText(),
  );
  return simd && { ...simd, ...buffersIn(heapOf(simd.memory, AT.end).buffer) };
}

export function plainPainter(): Painter {
  const buffers = buffersIn(new ArrayBuffer(AT.end));
  const { values, levels, parts, rgb } = buffers;
  const merging =
    (merge: (old: number, tint: number) => number): Painter["sum"] =>
    (count, part, strength) => {
      for (let i = 0, to = part * RUN; i < count; i++, to++)
        parts[to] = merge(parts[to], (levels[i] * strength + (1 << 14)) >> 15);
    };
  return {
    ...buffers,
    window(count, origin, gain) {
      const { fround } = Math;
      for (let i = 0; i < count; i++) levels[i] = fround(fround(values[i] - fround(origin)) * fround(gain));
    },
    sum: merging((old, tint) => Math.min(255, old + tint)),
    max: merging(Math.max),
    pack(count) {
      for (let i = 0; i < count; i++) for (let part = 0; part < 3; part++) rgb[3 * i + part] = parts[part * RUN + i];
    },
  };
}
